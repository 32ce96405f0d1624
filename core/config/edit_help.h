/* The words that may follow a partial line. The table gives keywords, and the parser arguments. */
#ifndef CORE_CONFIG_EDIT_HELP_H
#define CORE_CONFIG_EDIT_HELP_H

#include "core/config/edit_mode.h"

enum {
    EDIT_WORD_SIZE = 32,
    EDIT_MAX_WORDS = 96,
};

/* The value that stands wherever a line names a VRF. */
#define EDIT_VRF_NAME "VRF-NAME"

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

#endif
