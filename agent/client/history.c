#include "agent/client/history.h"

#include "agent/client/arguments.h"
#include "agent/client/errors.h"
#include "agent/client/pages.h"
#include "agent/client/times.h"
#include "core/base/event_types.h"

#include <string.h>
#include <strings.h>

#define DEFAULT_SAMPLES "100"

enum {
    MOST_FILTER_WORDS = 32 /* more than any command takes */
};

/* Each is a parameter of the API too, and has a value. */
enum keyword {
    SINCE,
    UNTIL,
    AT, /* up to here, the value is a time */
    TYPE,
    WATCH,
    LIMIT,
    KEYWORDS,
};

static const char *const keywords[KEYWORDS] = {"since", "until", "at", "type", "watch", "limit"};

/* The keywords that each command takes. */
enum {
    OF_PAST_CACHE = 1 << AT,
    OF_HISTORY = 1 << SINCE | 1 << UNTIL | 1 << TYPE,
    OF_TIMELINE = 1 << SINCE | 1 << UNTIL | 1 << WATCH,
    OF_SAMPLES = 1 << SINCE | 1 << UNTIL | 1 << LIMIT,
};

struct question {
    struct cell values[KEYWORDS]; /* empty if not given */
    char *filter[MOST_FILTER_WORDS + 1];
};

/* KEYWORDS if the word is none. */
static enum keyword keyword_of(const char *word)
{
    enum keyword keyword = 0;
    while (keyword < KEYWORDS && strcasecmp(word, keywords[keyword]) != 0)
        keyword++;
    return keyword;
}

static void take_value(struct question *question, enum keyword keyword, char ***words)
{
    struct cell *value = &question->values[keyword];
    if (*value->s)
        quit(EXIT_USAGE, "'%s' is given twice", keywords[keyword]);
    if (!**words || !***words)
        quit(EXIT_USAGE, "'%s' needs a %s", keywords[keyword], keyword <= AT ? "time" : "value");
    if (keyword <= AT)
        *value = time_argument(words);
    else
        TEXT_COPY(value->s, *(*words)++);
}

static struct question read_question(char **words, unsigned allowed)
{
    struct question question = {0};
    for (size_t count = 0; *words && count < MOST_FILTER_WORDS - 1;) {
        char *word = *words++;
        enum keyword keyword = keyword_of(word);
        if (keyword == KEYWORDS) {
            question.filter[count++] = word;
            if (filter_keyword(word) && *words)
                question.filter[count++] = *words++;
        } else if (allowed & 1U << keyword) {
            take_value(&question, keyword, &words);
        } else {
            quit(EXIT_USAGE, "this command takes no '%s'", word);
        }
    }
    return question;
}

static int show_answer(struct client *client, enum listing listing, struct question *question)
{
    struct selection selection = selection_arguments(client, question->filter, true);
    if (selection.as)
        quit(EXIT_USAGE, "'%u' cannot select an AS, because the history has none", selection.as);
    for (enum keyword i = 0; i < KEYWORDS; i++)
        if (*question->values[i].s)
            selection_add(&selection, keywords[i], question->values[i].s);
    return pages_print(pages_open(client, listing, NULL, selection.query), 0);
}

int show_history(struct client *client, char **arguments)
{
    struct question question = read_question(arguments, OF_HISTORY);
    return show_answer(client, LISTING_HISTORY, &question);
}

int show_timeline(struct client *client, char **arguments)
{
    struct question question = read_question(arguments, OF_TIMELINE);
    if (!*question.filter == !*question.values[WATCH].s)
        quit(EXIT_USAGE, "give a group, a source or another filter, or else 'watch NAME'");
    return show_answer(client, LISTING_TIMELINE, &question);
}

int show_samples(struct client *client, char **arguments)
{
    struct question question = read_question(arguments, OF_SAMPLES);
    if (*question.filter)
        quit(EXIT_USAGE, "'%s' is not one of: since, until, limit", *question.filter);
    if (!*question.values[LIMIT].s)
        TEXT_COPY(question.values[LIMIT].s, DEFAULT_SAMPLES);
    return show_answer(client, LISTING_SAMPLES, &question);
}

bool asks_for_past_cache(char **arguments)
{
    for (; *arguments; arguments++) {
        if (keyword_of(*arguments) == AT)
            return true;
        if (filter_keyword(*arguments) && arguments[1])
            arguments++;
    }
    return false;
}

int show_past_cache(struct client *client, char **arguments)
{
    struct question question = read_question(arguments, OF_PAST_CACHE);
    return show_answer(client, LISTING_PAST_CACHE, &question);
}

int show_store(struct client *client, char **arguments)
{
    (void)arguments;
    json_t *stats = client_call(client, "GET", "stats");
    json_t *store = json_incref(json_object_get(stats, "history"));
    json_decref(stats);
    if (!store)
        quit_older_daemon("history store");
    return client_print(client, VIEW_STORE, store);
}

static void print_watch_names(struct client *client)
{
    struct pages pages = pages_open(client, LISTING_WATCHES, NULL, "");
    for (const json_t *watch; (watch = pages_next(&pages));)
        puts(TEXT(watch, "name"));
    pages_close(&pages);
}

static void complete(struct client *client, char **words, unsigned offered)
{
    const char *last = "";
    for (; *words; words++) {
        last = *words;
        offered &= ~(1U << keyword_of(last));
    }
    enum keyword awaited = keyword_of(last);
    if (awaited == WATCH)
        print_watch_names(client);
    for (enum event_type type = 0; awaited == TYPE && type < EVENT_TYPES; type++)
        puts(event_type_info[type].name);
    for (enum keyword i = 0; awaited == KEYWORDS && !filter_keyword(last) && i < KEYWORDS; i++)
        if (offered & 1U << i)
            puts(keywords[i]);
}

void show_history_complete(struct client *client, char **arguments)
{
    complete(client, arguments, OF_HISTORY);
}

void show_timeline_complete(struct client *client, char **arguments)
{
    complete(client, arguments, OF_TIMELINE);
}

void show_samples_complete(struct client *client, char **arguments)
{
    complete(client, arguments, OF_SAMPLES);
}

void show_sa_cache_complete(struct client *client, char **arguments)
{
    complete(client, arguments, OF_PAST_CACHE);
}
