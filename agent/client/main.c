/* msdpctl: a command line for the HTTP API. */
#include "agent/client/commands.h"
#include "agent/client/errors.h"
#include "agent/client/output_ios.h"
#include "agent/client/output_json.h"
#include "agent/client/output_text.h"
#include "agent/client/vrfs.h"
#include "core/config/config.h"

#include <getopt.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* After a mistake in the options it is not certain which word is the command, so any may be. */
static bool may_be_check(char **words)
{
    for (; *words; words++)
        if (strlen(*words) >= 2 && strncasecmp(*words, "check", strlen(*words)) == 0)
            return true;
    return false;
}

static _Noreturn void quit_mistyped(char **argv, const char *message)
{
    if (may_be_check(argv + 1))
        act_as_plugin();
    quit(EXIT_USAGE, "%s", message);
}

static _Noreturn void quit_bad_option(char **argv)
{
    const char *word = argv[optind - 1];
    char name[32] = {'-', (char)optopt};
    if (!optopt || strncmp(word, "--", 2) == 0)
        snprintf(name, sizeof name, "%.*s", (int)strspn(word, "-abcdefghijklmnopqrstuvwxyz"), word);
    char message[128];
    snprintf(message, sizeof message,
             "an option is unknown or lacks its value: %s; see msdpctl --help", name);
    quit_mistyped(argv, message);
}

static void choose_target(struct client *client, char **argv)
{
    if (client->socket && client->url)
        quit_mistyped(argv, "give -s or -u, not both");
    if (client->vrf && client->all_vrfs)
        quit_mistyped(argv, "give --vrf or --all-vrfs, not both");
    /* Whoever names a certificate does not mean the token to travel in the clear. */
    if (client->ca_file && (!client->url || strncasecmp(client->url, "https://", 8) != 0))
        quit_mistyped(argv, "--cacert needs -u with an https:// URL");
    if (!client->socket && !client->url)
        client->socket = DEFAULT_CONTROL_SOCKET;
    const char *token = getenv(TOKEN_VARIABLE);
    if (client->url && token && *token)
        client->token = token;
}

static void choose_format(struct client *client, const char *name, char **argv)
{
    if (strcasecmp(name, "text") == 0)
        client->output = &text_output;
    else if (strcasecmp(name, "ios") == 0)
        client->output = &ios_output;
    else if (strcasecmp(name, "json") == 0)
        client->output = &json_output;
    else
        quit_mistyped(argv, "the format must be text, ios or json");
    client->output_is_chosen = true;
}

/* For a command line that ends with --vrf. */
static int complete_vrf_option(struct client *client, char **arguments)
{
    (void)arguments;
    client->is_completing = true;
    vrf_complete(client, (char *[]){NULL});
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"json", no_argument, NULL, 'j'},         {"cacert", required_argument, NULL, 'A'},
        {"help", no_argument, NULL, 'h'},         {"version", no_argument, NULL, 'V'},
        {"complete", no_argument, NULL, 'C'},     {"from", required_argument, NULL, 'F'},
        {"f", required_argument, NULL, 'F'}, /* keeps the short form of --from unambiguous */
        {"vrf", required_argument, NULL, 'R'},    {"all-vrfs", no_argument, NULL, 'L'},
        {"format", required_argument, NULL, 'O'}, {0},
    };
    struct client client = {.output = &text_output};
    command_function *run = commands_run;
    secrets_note(argv + 1);
    opterr = 0; /* getopt would quote a mistyped option whole, with a URL's password */
    for (int option; (option = getopt_long(argc, argv, "s:u:f:h", options, NULL)) != -1;) {
        if (option == 's') {
            client.socket = optarg;
        } else if (option == 'u') {
            client.url = optarg;
        } else if (option == 'A') {
            client.ca_file = optarg;
        } else if (option == 'j' || option == 'O') {
            choose_format(&client, option == 'j' ? "json" : optarg, argv);
        } else if (option == 'f') {
            client.config_file = optarg;
        } else if (option == 'F') {
            client.dialect = optarg;
        } else if (option == 'R') {
            client.vrf = optarg;
        } else if (option == 'L') {
            client.all_vrfs = true;
        } else if (option == 'C') {
            run = commands_complete;
        } else if (option == 'V') {
            puts("msdpctl " PACKAGE_VERSION);
            return EXIT_SUCCESS;
        } else if (option == '?' && optopt == 'R' && run == commands_complete) {
            run = complete_vrf_option;
        } else if (option == 'h') {
            run = commands_help;
        } else {
            quit_bad_option(argv);
        }
    }
    if (run != commands_help)
        choose_target(&client, argv);
    bool lacks_command = optind == argc && run == commands_run;
    if (lacks_command && !(isatty(STDIN_FILENO) && isatty(STDOUT_FILENO))) {
        commands_print_usage(stderr);
        return EXIT_USAGE;
    }
    int status = run(&client, lacks_command ? (char *[]){(char[]){"shell"}, NULL} : argv + optind);
    client_close(&client);
    if (fflush(stdout) != 0 || ferror(stdout))
        quit(EXIT_FAILURE, "cannot write the output");
    return status;
}
