/* A router's configuration. The result loads exactly if it has nothing to be filled in. */
#include "agent/client/import/import.h"
#include "tests/fuzz/fuzz.h"

struct printed {
    char *text;
    size_t size;
};

static bool loads(struct printed result)
{
    struct printed messages = {0};
    FILE *out = open_memstream(&messages.text, &messages.size);
    struct config *config = config_parse("f", result.text, result.size, out);
    fclose(out);
    free(messages.text);
    bool loaded = config != NULL;
    config_free(config);
    return loaded;
}

static void check_import(const struct import_options *options, const uint8_t *data, size_t size)
{
    struct printed result = {0};
    struct printed messages = {0};
    FILE *out = open_memstream(&result.text, &result.size);
    FILE *err = open_memstream(&messages.text, &messages.size);
    enum import_result status = import_config(options, data, size, out, err);
    fclose(out);
    fclose(err);
    assert_plain_text(result.text, result.size);
    assert_plain_text(messages.text, messages.size);
    assert_true(messages.size > 0);
    assert_int_equal(status == IMPORT_FAILED, result.size == 0);
    assert_int_equal(status == IMPORT_INCOMPLETE, strstr(result.text, "\n" CONFIG_FILL_IN) != NULL);
    if (status != IMPORT_FAILED)
        assert_int_equal(status == IMPORT_DONE, loads(result));
    free(result.text);
    free(messages.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_import(&(struct import_options){.file_name = "f"}, data, size);
    check_import(&(struct import_options){"f", import_dialect_name(size % 16), "blue", false}, data,
                 size);
    check_import(&(struct import_options){.file_name = "f", .all_vrfs = true}, data, size);
    return 0;
}
