/*
 * Finds the row whose keywords a line starts with. Private to core/config.
 *
 * Any keyword may be abbreviated. Where two rows fit and differ at some word, the one that has this
 * word in full wins, so a line that is written out can never become ambiguous. A `vrf NAME`
 * after `ip msdp` or `ip mroute` is passed over, so those rows serve every VRF.
 */
#ifndef CORE_CONFIG_KEYWORDS_H
#define CORE_CONFIG_KEYWORDS_H

#include "core/config/parser.h"

struct match {
    const struct setting *setting; /* NULL if no row fits, or several do */
    const char *arguments;
    bool is_of_block;
    bool is_no_form;
    const char *ambiguous_word; /* or NULL */
};

/* Whether the first two words are `ip msdp` or `ip mroute`, which `vrf NAME` may follow. */
bool starts_like_vrf_line(const char *line);
/* Where the NAME of the line's `vrf NAME` is or should be, or NULL if it has no such `vrf`. */
const char *find_vrf_name(const char *line);
/* Whether that NAME is this VRF's. A line without one counts as the default VRF's. */
bool is_line_of_vrf(const char *line, const char *vrf);
/* The line's third word, or what follows the `vrf NAME` that stands there. */
const char *third_keyword(const char *line);

/* `block` has the rows of the open block, or is NULL. An indented line prefers them. */
struct match match_setting(const struct setting *block, const char *line, bool indented);

/* Visits each row that the line is a start of, with the keywords that are still to come. */
void each_next_keyword(const struct setting *block, const char *line,
                       void (*visit)(void *context, const struct setting *setting,
                                     const char *keywords),
                       void *context);

/* Reports why no row was found. */
void report_no_match(struct parser *parser, const char *line, const struct match *match);

#endif
