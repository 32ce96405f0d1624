/*
 * Hides the secrets in lines. In a valid line the parser knows where they are. In a mistyped line
 * or a comment, all that follows a word that looks like a secret's keyword is hidden.
 */
#ifndef CORE_CONFIG_EDIT_SECRETS_H
#define CORE_CONFIG_EDIT_SECRETS_H

#include "core/config/edit_mode.h"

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
