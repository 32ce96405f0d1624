/*
 * Linked last into the sanitized programs, to put their zeroed static data into huge pages.
 *
 * A sanitizer has megabytes of it, and the leak check reads all of it. In small pages, that is a
 * third of the page faults of a short run. If the kernel refuses, the program only runs slower.
 */
#include <linux/mman.h>
#include <stdint.h>
#include <sys/mman.h>

#define HUGE_PAGE_SIZE (2U << 20)

/* Its alignment makes the section start and end where a huge page does. */
static _Alignas(HUGE_PAGE_SIZE) char end_of_data;
extern char edata;

static void use_huge_pages(void)
{
    size_t size = (uintptr_t)&end_of_data - (uintptr_t)&edata;
    for (size_t back = HUGE_PAGE_SIZE; back <= size; back += HUGE_PAGE_SIZE) {
        char *page = (char *)((uintptr_t)&end_of_data - back); // NOLINT(performance-no-int-to-ptr)
        madvise(page, HUGE_PAGE_SIZE, MADV_HUGEPAGE);
        madvise(page, HUGE_PAGE_SIZE, MADV_COLLAPSE); /* if the sanitizer has touched it already */
    }
}

/* This runs before the libraries' constructors, whose allocations the sanitizer records there. */
__attribute__((section(".preinit_array"),
               used)) static void (*const at_start)(void) = use_huge_pages;
