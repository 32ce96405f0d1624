/*
 * Applies a typed line to the text of a configuration file, as IOS applies one to its running
 * configuration. It does no I/O.
 *
 * Only the lines that the typed one is about change. All other bytes stay as they are, in the
 * file's own encoding. A line is checked by itself: whatever depends on other lines is left to
 * config_parse() on the whole text, once all lines have been typed.
 */
#ifndef CORE_CONFIG_EDIT_H
#define CORE_CONFIG_EDIT_H

#include "core/base/text.h"

enum {
    EDIT_MESSAGE_SIZE = 1024,
    EDIT_WORD_SIZE = 32,
    EDIT_MAX_WORDS = 96,
};

enum edit_mode_kind {
    EDIT_GLOBAL,
    EDIT_STANDARD_LIST,
    EDIT_EXTENDED_LIST,
    EDIT_MIXED_LIST, /* `ip access-list NAME`, without a type */
    EDIT_ROUTE_MAP,
    EDIT_KEY_CHAIN,
    EDIT_KEY,
    EDIT_INTERFACE,
};

/* The zero value is global configuration mode. */
struct edit_mode {
    enum edit_mode_kind kind;
    char name[NAME_SIZE];
    uint32_t number; /* of the route map's clause, or of the key */
};

struct edit_result {
    char *bytes; /* the new text, which the caller frees; NULL if nothing has changed */
    size_t size;
    struct edit_mode mode;
    bool leaves; /* the line was `end`, or `exit` in global mode */
    /* The error, or else warnings, one on a line with no final '\n', or "". It has no secret. */
    char message[EDIT_MESSAGE_SIZE];
    size_t column; /* after an error, the offset in the line of the word at fault */
};

/* `line` is UTF-8 without a line ending. False if it is refused, and then the mode stays. */
bool edit_apply(const void *bytes, size_t size, const struct edit_mode *mode, const char *line,
                struct edit_result *result);

/* What IOS's prompt has in parentheses, such as "config" or "config-ext-nacl". */
const char *edit_mode_prompt(const struct edit_mode *mode);

struct edit_word {
    char text[EDIT_WORD_SIZE];
    bool is_keyword;  /* else it is a value such as PEER, or "<cr>", and cannot be completed */
    const char *help; /* a constant, which may be "" */
};

/*
 * The words that may stand at the end of a partial line: those that its last word is a start of,
 * or, if it is empty or ends in a space, all that may follow. Returns their number.
 */
size_t edit_next_words(const struct edit_mode *mode, const char *line,
                       struct edit_word words[EDIT_MAX_WORDS]);

/* Whether a line may hold a secret, even if it is mistyped. */
bool edit_line_has_secret(const struct edit_mode *mode, const char *line);
/* The line with "<hidden>" in place of all that may be secret. The caller frees it. Or NULL. */
char *edit_hide_line(const struct edit_mode *mode, const char *line);
/*
 * The same for a file's bytes. The result is UTF-8 and has the same lines, each ending in '\n'
 * alone, so two texts can be compared by decode_text() and shown by this.
 */
char *edit_hide_text(const void *bytes, size_t size);

#endif
