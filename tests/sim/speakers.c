#include "tests/sim/speakers.h"

#ifdef __SANITIZE_ADDRESS__

#include "core/speaker/wiring.h"

#include <sanitizer/asan_interface.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    HUGE_PAGE_SIZE = 2 << 20
};

static struct speaker *spares[32];
static size_t spare_count;

/* Huge pages spare it thousands of page faults. */
static struct speaker *allocate(void)
{
    void *memory = NULL;
    if (posix_memalign(&memory, HUGE_PAGE_SIZE, sizeof(struct speaker)) != 0)
        abort();
    madvise(memory, sizeof(struct speaker), MADV_HUGEPAGE);
    return memset(memory, 0, sizeof(struct speaker));
}

struct speaker *sim_new_speaker(msdp_time now)
{
    struct speaker *speaker = spare_count > 0 ? spares[--spare_count] : allocate();
    ASAN_UNPOISON_MEMORY_REGION(speaker, sizeof *speaker);
    wiring_init(speaker, now);
    return speaker;
}

void sim_free_speaker(struct speaker *speaker)
{
    if (!speaker || spare_count == COUNT_OF(spares)) {
        speaker_free(speaker);
        return;
    }
    wiring_free(speaker);
    memset(speaker, 0, sizeof *speaker); /* now, so that no pointer in it hides a leak */
    ASAN_POISON_MEMORY_REGION(speaker, sizeof *speaker);
    spares[spare_count++] = speaker;
}

#else

struct speaker *sim_new_speaker(msdp_time now)
{
    return speaker_new(now);
}

void sim_free_speaker(struct speaker *speaker)
{
    speaker_free(speaker);
}

#endif
