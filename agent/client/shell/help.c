#include "agent/client/shell/help.h"

#include "agent/client/arguments.h"
#include "agent/client/child.h"
#include "agent/client/shell/filter.h"
#include "agent/client/shell/session.h"
#include "agent/client/values.h"
#include "agent/client/vrfs.h"

#include <ctype.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

struct choice {
    char text[256];
    bool is_keyword; /* Tab can complete it */
    const char *help;
};

/* What may stand at the end of a line. A choice for which there is no memory is left out. */
struct choices {
    const char *start; /* of the word, as far as it is typed */
    VEC(struct choice) list;
};

/* What only the daemon may know: a command's arguments, or without a command the VRFs. */
struct argument_query {
    struct client *client;
    const char *vrf; /* that the line names, or NULL */
    const struct cli_command *row;
    char **arguments;
};

static void add(struct choices *choices, const char *text, bool is_keyword, const char *help)
{
    if (is_keyword && *choices->start && !is_short_for(choices->start, text))
        return;
    VEC_EACH (choice, &choices->list)
        if (strcmp(choice->text, text) == 0)
            return;
    struct choice choice = {.is_keyword = is_keyword, .help = help};
    TEXT_COPY(choice.text, text);
    (void)VEC_ADD(&choices->list, choice);
}

/* For a word that starts several commands. */
static const char *purpose_of_group(const char *word)
{
    static const char *const groups[][2] = {
        {"show", "show the state"},
        {"clear", "reset sessions, counters or entries"},
        {"ip", "commands as IOS has them"},
        {"msdp", "commands as IOS has them"},
        {"no", "take a command back"},
        {"source", "announce a source, or stop that"},
        {"terminal", "settings of this terminal"},
    };
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        if (strcmp(word, groups[i][0]) == 0)
            return groups[i][1];
    return NULL;
}

/* After `ip msdp`, a command about the whole daemon would refuse a VRF, or clash with `vrf`. */
static bool is_offered(const struct exec_command *command)
{
    return !command->is_ios_form || command->row->scope == SCOPE_SPEAKER;
}

static void add_keywords(struct choices *choices, const exec_commands *commands,
                         const struct exec_match *match)
{
    VEC_EACH (command, commands) {
        const char *word = command->words[match->depth];
        if (!word || !exec_continues(command, match) || !is_offered(command))
            continue;
        const char *group = command->words[match->depth + 1] ? purpose_of_group(word) : NULL;
        add(choices, word, true, group ? group : command->purpose);
    }
}

/* Without a daemon there are no peers to offer, and that is no error here. */
static int print_arguments(void *argument)
{
    const struct argument_query *query = argument;
    dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    query->client->is_completing = true;
    if (query->vrf)
        query->client->vrf = query->vrf;
    if (query->row)
        complete_arguments(query->client, query->row, query->arguments);
    else
        vrf_complete(query->client, (char *[]){NULL});
    return EXIT_SUCCESS;
}

static void add_arguments(struct choices *choices, struct argument_query *query)
{
    FILE *words = tmpfile();
    if (!words)
        return;
    child_wait(child_start(print_arguments, query, fileno(words)));
    char word[256];
    for (rewind(words); fgets(word, sizeof word, words);) {
        word[strcspn(word, "\n")] = '\0';
        /* Unlike a keyword, a VRF's name has a case. */
        if (*word && (query->row || strncmp(word, choices->start, strlen(choices->start)) == 0))
            add(choices, word, true, "");
    }
    fclose(words);
}

static void add_filters(struct choices *choices, const char *filter)
{
    filter += strspn(filter, " \t");
    if (strpbrk(filter, " \t")) {
        add(choices, "REGEX", false, "a regular expression");
        return;
    }
    choices->start = filter;
    for (size_t i = 0; i < COUNT_OF(filter_names); i++)
        add(choices, filter_names[i].word, true, filter_names[i].purpose);
}

/* True if only a VRF's name may follow. */
static bool add_vrf(struct choices *choices, const struct session *session,
                    const struct exec_line *split)
{
    size_t at = split->vrf ? 0 : exec_vrf_position(&session->commands, split->words, split->count);
    if (at > 0 && at == split->count)
        add(choices, "vrf", true, "choose a VRF");
    if (at == 0 || at + 1 != split->count || !is_short_for(split->words[at], "vrf"))
        return false;
    add_arguments(choices, &(struct argument_query){.client = session->client});
    add(choices, "VRF", false, "the name of a VRF");
    return true;
}

static void add_command(struct choices *choices, const struct session *session,
                        struct exec_line *split, const struct exec_match *match)
{
    const struct exec_command *command = match->command;
    size_t given = split->count - match->depth;
    if (given > command->most)
        return;
    if (given < command->most && strstr(command->arguments, "VRF"))
        add_arguments(choices, &(struct argument_query){.client = session->client});
    else if (given < command->most && command->row)
        add_arguments(choices, &(struct argument_query){session->client, split->vrf, command->row,
                                                        split->words + match->depth});
    if (given < command->most)
        add(choices, command->arguments, false, command->purpose);
    if (given < command->least || *choices->start)
        return;
    if (command->in_child)
        add(choices, "|", false, "filter the output");
    add(choices, "<cr>", false, "");
}

static void add_exec(struct choices *choices, const struct session *session, const char *line)
{
    struct exec_line split;
    exec_split(&split, line);
    if (split.filter) {
        add_filters(choices, split.filter);
        return;
    }
    split.count -= split.count && *choices->start;
    split.words[split.count] = NULL;
    exec_take_vrf(&session->commands, &split);
    struct exec_match match = exec_match(&session->commands, split.words, split.count);
    if (add_vrf(choices, session, &split)) {
        if (match.command && match.depth == split.count && !*choices->start)
            add(choices, "<cr>", false, match.command->purpose);
        return;
    }
    if (match.depth == split.count)
        add_keywords(choices, &session->commands, &match);
    if (match.command && !match.is_ambiguous)
        add_command(choices, session, &split, &match);
}

static void add_config(struct choices *choices, const struct session *session, const char *line)
{
    struct edit_word words[EDIT_MAX_WORDS];
    size_t count = edit_next_words(&session->draft.mode, line, words);
    for (size_t i = 0; i < count; i++) {
        add(choices, words[i].text, words[i].is_keyword, words[i].help);
        if (strcmp(words[i].text, EDIT_VRF_NAME) == 0)
            add_arguments(choices, &(struct argument_query){.client = session->client});
    }
    if (line + strspn(line, " \t") != choices->start)
        return;
    add(choices, "abort", true, "drop the pending lines and leave");
    add(choices, "do", true, "run an exec command");
    add(choices, "show", true, "show the state, or the pending changes");
}

/* Keywords come first, in alphabetical order, and "<cr>" comes last. */
static int compare_choices(const void *left, const void *right)
{
    const struct choice *a = left;
    const struct choice *b = right;
    int order = COMPARE(strcmp(a->text, "<cr>") == 0, strcmp(b->text, "<cr>") == 0);
    if (order == 0)
        order = COMPARE(b->is_keyword, a->is_keyword);
    return order ? order : strcmp(a->text, b->text);
}

static struct choices choices_after(const struct session *session, const char *line)
{
    struct choices choices = {.start = line + strlen(line)};
    while (choices.start > line && !isblank((unsigned char)choices.start[-1]))
        choices.start--;
    const char *exec = session_exec_part(session, line);
    if (exec)
        add_exec(&choices, session, exec);
    else
        add_config(&choices, session, line);
    VEC_SORT(&choices.list, compare_choices);
    return choices;
}

bool help_is_wanted(void *session, const char *line)
{
    char first = line[strspn(line, " \t")];
    if (first == '!' || first == '#')
        return false;
    if (!first || line[strlen(line) - 1] == ' ')
        return true;
    if (session_exec_part(session, line) && !strchr(line, '|'))
        return true;
    struct choices choices = choices_after(session, line);
    bool is_keyword = choices.list.count > 0 && choices.list.items[0].is_keyword;
    VEC_FREE(&choices.list);
    return is_keyword;
}

void help_print(void *session, const char *line)
{
    struct choices choices = choices_after(session, line);
    int width = 0;
    VEC_EACH (choice, &choices.list)
        if ((int)strlen(choice->text) > width)
            width = (int)strlen(choice->text);
    VEC_EACH (choice, &choices.list) {
        if (*choice->help)
            printf("  %-*s  %s\n", width, choice->text, choice->help);
        else
            printf("  %s\n", choice->text);
    }
    if (choices.list.count == 0)
        puts("% Unrecognized command");
    VEC_FREE(&choices.list);
}

bool help_complete(void *session, const char *line, char *addition, size_t size)
{
    /* "sh" is "show", although other words start with it. */
    if (strcasecmp(line + strspn(line, " \t"), "sh") == 0) {
        text_copy(addition, size, "ow ");
        return true;
    }
    struct choices choices = choices_after(session, line);
    const struct choice *list = choices.list.items;
    size_t keywords = 0;
    while (keywords < choices.list.count && list[keywords].is_keyword)
        keywords++;
    size_t typed = strlen(choices.start);
    *addition = '\0';
    if (keywords > 0 && (typed > 0 || keywords == choices.list.count)) {
        /* They are sorted, so all share what the first and the last share. */
        size_t shared = typed;
        while (list[0].text[shared] && list[0].text[shared] == list[keywords - 1].text[shared])
            shared++;
        snprintf(addition, size, "%.*s%s", (int)(shared - typed), list[0].text + typed,
                 keywords == 1 ? " " : "");
    }
    VEC_FREE(&choices.list);
    return *addition;
}
