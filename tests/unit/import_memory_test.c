/* An import that runs out of memory has no result, since a part of one could lack a filter. */
#include "agent/client/import/import.h"
#include "agent/common/read_file.h"
#include "tests/unit/heap.h"

#include <glob.h>
#include <string.h>

static file_contents input;
static bool all_vrfs;

static void import(void)
{
    char result[8192] = "";
    char messages[8192] = "";
    FILE *out = fmemopen(result, sizeof result - 1, "w");
    FILE *err = fmemopen(messages, sizeof messages - 1, "w");
    enum import_result status;
    EXPOSED(status = import_config(&(struct import_options){"f", .all_vrfs = all_vrfs}, input.items,
                                   input.count, out, err));
    fclose(out);
    fclose(err);
    assert_int_equal(status, heap.failed ? IMPORT_FAILED : IMPORT_DONE);
    assert_int_equal(*result == '\0', heap.failed > 0);
    if (heap.failed)
        assert_string_equal(messages, "f: out of memory\n");
}

TEST(every_failed_allocation_fails_the_import)
{
    const char *top = getenv("srcdir"); /* from make check */
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/tests/routers/*.cfg", top ? top : ".");
    glob_t files;
    assert_int_equal(glob(pattern, GLOB_ERR, NULL, &files), 0);
    snprintf(pattern, sizeof pattern, "%s/tests/fuzz/corpus/import/scope-*", top ? top : ".");
    assert_int_equal(glob(pattern, GLOB_ERR | GLOB_APPEND, NULL, &files), 0); /* boundaries */
    for (char **path = files.gl_pathv; *path; path++) {
        FILE *file = fopen(*path, "rb");
        assert_true(file && file_read_all(file, CONFIG_MAX_BYTES, &input));
        fclose(file);
        for_each_failure(import);
        VEC_FREE(&input);
    }
    globfree(&files);
}

TEST(that_holds_for_all_instances_together_too)
{
    static const char *const files[] = {
        "ip msdp peer 192.0.2.1\nip msdp vrf a/b peer 192.0.2.1\nip msdp vrf a/b redistribute list "
        "1\n"
        "access-list 1 deny 239.0.0.0 0.255.255.255\naccess-list 1 permit any\n"
        "interface Ethernet0\n ip multicast boundary 1\n",
        "set protocols msdp peer 192.0.2.1 import p\n"
        "set routing-instances a protocols msdp peer 192.0.2.1 import p\n"
        "set policy-options policy-statement p from neighbor 192.0.2.1\n"
        "set policy-options policy-statement p then reject\n",
    };
    all_vrfs = true;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        input = (file_contents){(char *)files[i], .count = strlen(files[i])};
        for_each_failure(import);
    }
    all_vrfs = false;
}

static void use_input(const char *text)
{
    input = (file_contents){(char *)text, .count = strlen(text)};
}

#define PATH_FILTER                                                                                \
    "ip msdp peer 192.0.2.1\n"                                                                     \
    "ip msdp redistribute asn 1\n"                                                                 \
    "ip as-path access-list 1 permit "

TEST(a_pattern_that_cannot_be_stored_fails_the_import)
{
    use_input(PATH_FILTER "^64512_\n");
    for_each_failure(import);
}

TEST(a_users_text_is_not_taken_for_a_lack_of_memory)
{
    static const char *const files[] = {
        PATH_FILTER "(out of memory\n",
        PATH_FILTER "(' is not valid: out of memory\n",
        PATH_FILTER "(' is not valid: out of memory (usage: x\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        char output[8192] = "";
        FILE *out = fmemopen(output, sizeof output - 1, "w");
        enum import_result status = import_config(&(struct import_options){.file_name = "f"},
                                                  files[i], strlen(files[i]), out, out);
        fclose(out);
        assert_int_equal(status, IMPORT_INCOMPLETE);
        assert_non_null(strstr(output, "f:3: fill in: the pattern '("));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_failed_allocation_fails_the_import),
        cmocka_unit_test(that_holds_for_all_instances_together_too),
        cmocka_unit_test(a_pattern_that_cannot_be_stored_fails_the_import),
        cmocka_unit_test(a_users_text_is_not_taken_for_a_lack_of_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
