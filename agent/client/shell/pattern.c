#include "agent/client/shell/pattern.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_DEPTH = 8,
    MAX_ATOMS = 1000,
    MAX_REPEATED_ATOMS = 64, /* the paths through what is repeated may double with each */
    MAX_COSTLY = 16,
};

/* What a part of the expression has once its repetitions are written out. */
struct size {
    size_t atoms;
    size_t costly; /* anchors and repeated groups, each of which multiplies the states after it */
};

/* For a bracket expression, in which a backslash is a plain character. */
static const char *after_brackets(const char *at)
{
    at += 1 + (at[1] == '^');
    at += *at == ']';
    while (*at && *at != ']') {
        bool is_class = *at == '[' && at[1] && strchr(":.=", at[1]);
        const char *end = is_class ? strstr(at + 2, (char[]){at[1], ']', '\0'}) : NULL;
        at = end ? end + 2 : at + 1;
    }
    return at + (*at != '\0');
}

/* Moves past one repetition, and returns the most copies that it makes. */
static size_t read_repetition(const char **at)
{
    char sign = *(*at)++;
    if (sign != '{')
        return sign == '+' ? 2 : 1;
    size_t most = 0;
    while (**at && **at != '}') {
        size_t digits = strspn(*at, "0123456789");
        size_t bound = digits ? strtoul(*at, NULL, 10) : 0;
        most = bound > most ? bound : most;
        *at += digits ? digits : 1;
    }
    *at += **at != '\0';
    return most < MAX_ATOMS ? most + 1 : MAX_ATOMS + 1;
}

/* Moves past one character or bracket expression. A back-reference counts as too large. */
static struct size read_atom(const char **at)
{
    const char *atom = *at;
    bool is_escape = *atom == '\\' && atom[1];
    *at = *atom == '[' ? after_brackets(atom) : atom + 1 + is_escape;
    if (is_escape && isdigit((unsigned char)atom[1]))
        return (struct size){MAX_ATOMS + 1, 0};
    return (struct size){1, strchr(is_escape ? "bB<>`'" : "^$", atom[is_escape]) != NULL};
}

bool pattern_is_modest(const char *pattern)
{
    struct size total = {0};
    struct size before[MAX_DEPTH]; /* the total where each open group began */
    struct size last = {0};        /* what a repetition would copy */
    size_t depth = 0;
    for (const char *at = pattern; *at;) {
        if (*at == '(') {
            if (depth == MAX_DEPTH)
                return false;
            before[depth++] = total;
            at++;
        } else if (*at == ')' && depth > 0) {
            depth--;
            total.atoms += 2;
            last = (struct size){total.atoms - before[depth].atoms,
                                 total.costly - before[depth].costly};
            at++;
        } else if (strchr("*+?{", *at)) {
            if (last.atoms > MAX_REPEATED_ATOMS)
                return false;
            size_t more = read_repetition(&at) - 1;
            total.atoms += last.atoms * more + 1;
            bool is_group = last.atoms > 1;
            total.costly += last.costly * more + is_group;
            last = (struct size){last.atoms * (more + 1) + 1, last.costly * (more + 1) + is_group};
        } else {
            last = read_atom(&at);
            total.atoms += last.atoms;
            total.costly += last.costly;
        }
        if (total.atoms > MAX_ATOMS || total.costly > MAX_COSTLY)
            return false;
    }
    return true;
}
