/* Typed lines, and what they do to a file. */
#include "core/config/edit.h"
#include "tests/unit/support.h"

#define A "ip msdp peer 10.0.0.1\n"
#define B "ip msdp peer 10.0.0.2\n"
#define RED "ip msdp vrf red "
#define RED_A RED "peer 10.0.0.1\n"
#define RED2_A "ip msdp vrf red2 peer 10.0.0.1\n"
#define FILTER "ip msdp sa-filter in 10.0.0.1"
#define KEYS "key chain c\n key 1\n  key-string a\n"
#define THREE "ip access-list standard s\n permit 1.1.1.1\n permit 2.2.2.2\n deny any\n"

static const struct edit_mode global;

struct file {
    char bytes[16384];
    size_t size;
    struct edit_result last;
};

static struct file file_of(const char *text)
{
    struct file file = {.size = strlen(text)};
    TEXT_COPY(file.bytes, text);
    return file;
}

/* Types the lines, up to the first that is refused. */
static bool type(struct file *file, const char *lines)
{
    char copy[1024];
    TEXT_COPY(copy, lines);
    for (char *rest = copy; rest;) {
        struct edit_result *result = &file->last;
        if (!edit_apply(file->bytes, file->size, &result->mode, strsep(&rest, "\n"), result))
            return false;
        if (!result->bytes)
            continue;
        assert_true(result->size < sizeof file->bytes);
        memcpy(file->bytes, result->bytes, result->size);
        file->size = result->size;
        file->bytes[file->size] = '\0';
        free(result->bytes);
        result->bytes = NULL;
    }
    return true;
}

static void must_type(struct file *file, const char *lines)
{
    if (!type(file, lines))
        fail_msg("\"%s\" is refused: %s", lines, file->last.message);
}

/* A file, what is typed, and the file then. */
static const char *const changes[][3] = {
    {"", "ip ms pe 10.0.0.1 conn lo", "ip msdp peer 10.0.0.1 connect-source lo\n"},
    {"! a\r\n\tip msdp timer 5  ! b\r\n\r\n", "ip msdp ti 7",
     "! a\r\n\tip msdp timer 7  ! b\r\n\r\n"},
    {"ip ms ti 5", "ip msdp timer 5", "ip ms ti 5"},
    {"ip msdp timer 5\nip msdp timer 5\n", "ip msdp timer 6 ! c", "ip msdp timer 6 ! c\n"},
    {"ip msdp timer 5", "ip msdp port 9", "ip msdp timer 5\nip msdp port 9\n"},
    {A "!\n" B "end\n", "ip msdp sa-limit 10.0.0.1 5\nwarm-restart off",
     A "ip msdp sa-limit 10.0.0.1 5\n!\n" B "warm-restart off\nend\n"},
    {A "! x\n" B "ip msdp mesh m 10.0.0.1\nip msdp default-peer 10.0.0.1\nip msdp shut 10.0.0.1\n",
     "no ip msdp peer 10.0.0.1", "! x\n" B},
    {"ip msdp peer RP.example\n", "no ip msdp peer rp.EXAMPLE", ""},
    {"ip msdp peer 10.0.0.1 conn lo\n", A "ip msdp peer 10.0.0.1 remote-as 5",
     "ip msdp peer 10.0.0.1 connect-source lo remote-as 5\n"},
    {FILTER " list 1\n" FILTER " rp-list 2\n", FILTER " rp-list 3 route-map m",
     FILTER " list 1\n" FILTER " rp-list 3 route-map m\n"},
    {FILTER " list 1 rp-list 2 # c\n", "no " FILTER " list", FILTER " rp-list 2 # c\n"},
    {FILTER " list 1\n", "no " FILTER " list 1", ""},
    {FILTER " list 1\n", FILTER, FILTER "\n"},
    {"", FILTER " peerone", FILTER " list peerone\n"},
    {"alarm sa-storm off for 5\n", "alarm sa-st on", "alarm sa-storm on for 5\n"},
    {"alarm sa-storm off for 5\n", "alarm sa-storm threshold 9",
     "alarm sa-storm for 5 threshold 9\n"},
    {"alarm sa-storm for 5\nalarm sa-storm off\n", "alarm sa-storm for 6",
     "alarm sa-storm for 6\n"},
    {"alarm sa-storm off for 5\n", "no alarm sa-storm for", "alarm sa-storm off\n"},
    {"interface Loopback0\ninterface Loopback10\n", "int lo0\ndesc a\nno int Lo 10",
     "interface Loopback0\n description a\n"},
    {"ip msdp password peer 10.0.0.1 7 0822455D0A16 ! old\n", "ip msdp pass peer 10.0.0.1 a  b",
     "! old\nip msdp password peer 10.0.0.1 a  b\n"},
    {"ip msdp password peer 10.0.0.1 a\n", "no ip msdp keychain 10.0.0.1\nip msdp keych 10.0.0.1 c",
     "ip msdp keychain 10.0.0.1 c\n"},
    {"ip msdp shutdown\nip msdp shutdown 10.0.0.1\n", "no ip msdp shutdown",
     "ip msdp shutdown 10.0.0.1\n"},
    {"ip msdp mesh m a\nip msdp mesh m b\nip msdp mesh n a\n", "no ip msdp mesh m",
     "ip msdp mesh n a\n"},
    {"rest listen 127.0.0.1:1\n", "no rest listen", "no rest listen\n"},
    {"no rest listen\n", "rest listen 127.0.0.1:1", "rest listen 127.0.0.1:1\n"},
    {"snmp agentx /x\n", "no snmp agentx\nno no snmp agentx", ""},
    {"ip mroute 10.0.0.0/8 10.0.0.1\n", "no ip mroute 10.0.0.0 255.0.0.0", ""},
    {"group-name 225.1.1.1/32 a\n", "group-name 225.1.1.1 b", "group-name 225.1.1.1 b\n"},
    {"", "enable\nconf t\nhostname r\nip pim sparse-mode", ""},
    {"hostname r\n", "no hostname", ""},
    {A RED_A, "ip ms v red pe 10.0.0.1 conn lo", A RED "peer 10.0.0.1 connect-source lo\n"},
    {A RED_A RED2_A,
     "ip msdp vrf default sa-limit 10.0.0.1 5\n" RED "sa-limit 10.0.0.1 6\n" RED "timer 5",
     A "ip msdp sa-limit 10.0.0.1 5\n" RED_A RED "sa-limit 10.0.0.1 6\n" RED "timer 5\n" RED2_A},
    {A "rest allow\n", RED_A "ip mroute vrf red 10.0.0.0/8 10.0.0.1\n" B,
     A B RED_A "ip mroute vrf red 10.0.0.0/8 10.0.0.1\nrest allow\n"},
    {A RED_A RED "shut 10.0.0.1\n" RED2_A, "no " RED_A, A RED2_A},
    {"ip msdp vrf default peer 10.0.0.1\n" RED_A, "no " A, RED_A},
    {"ip msdp desc a vrf red\n" RED_A "! red\nip mr v red 10.0.0.0/8 10.0.0.1\n" RED2_A
     "watch w group 239.1.1.1 vrf red\nwatch red group 239.1.1.1\nbmp router 10.0.0.1 vrf red\n",
     "no " RED, "ip msdp desc a vrf red\n! red\n" RED2_A "watch red group 239.1.1.1\n"},
    {"watch w group 239.1.1.1\n",
     "watch w v red g 239.1.1.2\nwatch w g 239.1.1.3 v red\nno watch w",
     "watch w group 239.1.1.3 vrf red\n"},
    {"watch w group 239.1.1.1\nwatch w vrf red group 239.1.1.1\n", "no watch w vrf red",
     "watch w group 239.1.1.1\n"},
    {"bmp router 10.0.0.1\n", "bmp router 10.0.0.1 v red\nno bmp router 10.0.0.1",
     "bmp router 10.0.0.1 vrf red\n"},
    {RED "pim-rp 10.0.0.1\nip msdp pim-rp 10.0.0.1\n", "no " RED "pim-rp",
     "ip msdp pim-rp 10.0.0.1\n"},
    {"", "vrf definition red\nrd 1:1\ndescription a\nexit\nip vrf blue\nrd 1:2\n" RED_A, RED_A},
    {"ip vrf red\n rd 1:1\nvrf definition blue\n rd 1:2\n", "no ip vrf red",
     "vrf definition blue\n rd 1:2\n"},
    {THREE, "ip access-list st s\nno 20\n20 deny 3.3.3.3",
     "ip access-list standard s\n permit 1.1.1.1\n 20 deny 3.3.3.3\n 30 deny any\n"},
    {THREE, "ip access-list st s\nno permit host 2.2.2.2\npermit host 1.1.1.1",
     "ip access-list standard s\n permit 1.1.1.1\n deny any\n"},
    {THREE "! c\n" A, "no ip access-list standard s", "! c\n" A},
    {"access-list 1 permit 1.1.1.1\n" A, "ip access-list standard 1\ndeny any",
     "access-list 1 permit 1.1.1.1\naccess-list 1 deny any\n" A},
    {"access-list 1 permit any\naccess-list 10 deny any\n", "no access-list 1",
     "access-list 10 deny any\n"},
    {"ip prefix-list p seq 9 deny 1.0.0.0/8\n", "ip pre p seq 2 per 2.0.0.0/8\nno ip pre p seq 9",
     "ip prefix-list p seq 2 permit 2.0.0.0/8\n"},
    {"route-map m\n match ip address 1\nroute-map m\n",
     "route-map m 20\nmatch ip add 2\nmatch ip add 3 4\nno match ip add 3\nno route-map m 10",
     "route-map m permit 20\n match ip address 2 4\n"},
    {"route-map m\n match ip address p\n", "route-map m\nmatch ip add q\nmatch ip add r",
     "route-map m\n match ip address p\n match ip address q r\n"},
    {"route-map m deny 5\n match as-path 1\nexit\n", "route-map m\nroute-map m permit 9",
     "route-map m deny 5\n match as-path 1\nexit\nroute-map m permit 9\n"},
    {KEYS, "key chain c\nkey 2\nkey-string b\nkey 1\nkey-string c",
     "key chain c\n key 1\n  key-string c\n key 2\n  key-string b\n"},
    {KEYS " key 2\n", "key chain c\nno key 1", "key chain c\n key 2\n"},
    {KEYS A, "no key chain c", A},
    {"interface Loopback 0\n ip pim sparse-mode\n" A, "int loopback0\nip add 10.0.0.9 255.0.0.0",
     "interface Loopback 0\n ip address 10.0.0.9 255.0.0.0\n ip pim sparse-mode\n" A},
    {"interface Loopback 0\n ip pim sparse-mode\n" A, "no interface Loopback0", A},
    {"\xef\xbb\xbfip msdp timer 5\n" A, "no ip msdp timer", "\xef\xbb\xbf" A},
    {"ip msdp timer 5 ! Z\xfcrich\n", "ip msdp timer 6\nsnmp-server location K\xc3\xb6ln",
     "ip msdp timer 6 ! Z\xfcrich\nsnmp-server location K\xf6ln\n"},
};

TEST(typed_lines_change_just_what_they_are_about)
{
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        struct file file = file_of(changes[i][0]);
        must_type(&file, changes[i][1]);
        assert_string_equal(file.bytes, changes[i][2]);
    }
}

TEST(utf16_stays_utf16)
{
    static const uint16_t before[] = u"\ufeffip msdp timer 5 ! \u010a\r\n";
    static const uint16_t after[] =
        u"\ufeffip msdp timer 6 ! \u010a\r\ngroup-name 225.1.1.1 \U0001f600\r\n";
    struct file file = {.size = sizeof before - 2};
    memcpy(file.bytes, before, file.size);
    must_type(&file, "ip msdp timer 6\ngroup-name 225.1.1.1 \xf0\x9f\x98\x80");
    assert_int_equal(file.size, sizeof after - 2);
    assert_memory_equal(file.bytes, after, file.size);
}

TEST(an_error_points_at_its_word)
{
    /* What is typed, its last line from the word at fault on, and a part of the message. */
    static const char *const cases[][3] = {
        {"ip msdp keepalve 10.0.0.1", "keepalve 10.0.0.1", "'keepalive'"},
        {" ip\xc2\xa0msdp timer x", "x", "must be a number"},
        {"ip msdp timer 5 6", "6", "unexpected '6'"},
        {"ip msdp sa-limit 10.0.0.1", "", "the limit is missing"},
        {"no ip msdp sa-limit", "", "the peer is missing"},
        {"no ip msdp sa-filter in", "", "the peer is missing"},
        {"no access-list 1 permit", "", "missing"},
        {"no ip prefix-list p seq", "", "missing"},
        {"ip msdp local-source 225.1.1.1 226.1.1.1", "225.1.1.1 226.1.1.1", "cannot be"},
        {"snmp-server community s3cret rw", "rw", "cannot be 'rw'"},
        {"ip access-list extended s", "ip access-list extended s", "a standard list"},
        {"route-map m\nexit\nmatch as-path 1", "match as-path 1", "unknown word 'match'"},
        {"router bgp 64500", "router bgp 64500", "'bmp listen'"},
        {"ip route 10.0.0.0 255.0.0.0 10.0.0.1", "route 10.0.0.0 255.0.0.0 10.0.0.1",
         "'ip mroute'"},
        {"ip msdp vrf a/b peer 10.0.0.1", "a/b peer 10.0.0.1", "cannot name a VRF"},
        {"no ip msdp vrf a/b", "a/b", "cannot name a VRF"},
        {"no ip msdp vrf a/b shutdown", "a/b shutdown", "cannot name a VRF"},
        {"no ip msdp vrf default", "", "incomplete"},
        {"no ip mroute vrf red", "", "the prefix is missing"},
        {"no watch w vrf", "", "the VRF name is missing"},
        {RED "timer x", "x", "must be a number"},
        {RED "pim-rp 10.0.0.1", "pim-rp 10.0.0.1", "only in the default VRF"},
        {"ip access-list extended x\npermit tcp any any", "tcp any any", "'ip'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct file file = file_of(THREE);
        const char *newline = strrchr(cases[i][0], '\n');
        assert_false(type(&file, cases[i][0]));
        assert_string_equal((newline ? newline + 1 : cases[i][0]) + file.last.column, cases[i][1]);
        assert_contains(file.last.message, cases[i][2]);
    }
}

TEST(modes_are_entered_and_left_as_on_ios)
{
    static const char *const steps[][2] = {
        {"key chain c", "config-keychain"},  {"key 1", "config-keychain-key"},
        {"exit", "config-keychain"},         {"interface lo 0", "config-if"},
        {"ip pim sparse-mode", "config-if"}, {"ip access-list ext x", "config-ext-nacl"},
        {"route-map m", "config-route-map"}, {"ip msdp timer 5", "config"},
    };
    struct file file = file_of("");
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        must_type(&file, steps[i][0]);
        assert_string_equal(edit_mode_prompt(&file.last.mode), steps[i][1]);
        assert_false(file.last.leaves);
    }
    must_type(&file, "exit");
    assert_true(file.last.leaves);
}

TEST(lines_after_a_refused_header_do_not_join_the_block_before)
{
    /* What is typed, of which the last line is refused, and the mode then. */
    static const char *const cases[][2] = {
        {"ip access-list extended x\nip access-list extended s", "config"},
        {"route-map m\nroute-map m permit x", "config"},
        {"key chain c\nkey 1\nkey x", "config-keychain"},
        {"key chain c\nkey x", "config-keychain"},
        {"route-map m\nmatch ip address", "config-route-map"},
        {"route-map m\nip msdp timer x", "config-route-map"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct file file = file_of(THREE);
        assert_false(type(&file, cases[i][0]));
        assert_string_equal(edit_mode_prompt(&file.last.mode), cases[i][1]);
    }
}

TEST(an_interface_may_be_named_in_short)
{
    static const char *const same[] = {"lo0", "LOOP0", "Loopback0"};
    static const char *const other[] = {"l0", "lo", "lo00", "lo0.1", "lx0", "0"};
    struct config *config = config_from("interface Loopback 0\n ip address 10.0.0.9 255.0.0.0\n");
    for (size_t i = 0; i < COUNT_OF(same); i++)
        assert_int_equal(config_interface_address(&config->speaker, same[i]), 0x0a000009);
    for (size_t i = 0; i < COUNT_OF(other); i++)
        assert_int_equal(config_interface_address(&config->speaker, other[i]), 0);
    config_free(config);
}

TEST(the_next_words_come_from_the_table_and_the_parser)
{
    static const char *const cases[][2] = {
        {"ip msdp sa-r", "sa-rate-limit sa-request "},
        {"ip msdp peer ", "PEER "},
        {"ip msdp peer 10.0.0.1 ", "connect-source remote-as <cr> "},
        {"no ip msdp sa-filter in 10.0.0.1 rp", "rp-list rp-route-map "},
        {"ip msdp rpf huawei ", "as-path <cr> "},
        {"snmp ", "agentx listen trap-oids "},
        {"access-list 100 permit ip ", "ADDRESS any host "},
        {"ip msdp nonsense ", ""},
        {"ip msdp v", "vrf "},
        {"ip mroute ", "PREFIX vrf "},
        {"ip msdp vrf ", "VRF-NAME "},
        {"ip mroute vrf red ", "PREFIX "},
        {RED "p", "password peer port "},
        {"ip msdp vrf default p", "password peer pim-rp port "},
        {RED "peer 10.0.0.1 ", "connect-source remote-as <cr> "},
        {"watch w vrf ", "VRF-NAME "},
        {"bmp router 10.0.0.1 ", "vrf <cr> "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct edit_word words[EDIT_MAX_WORDS];
        char joined[EDIT_MAX_WORDS * EDIT_WORD_SIZE] = "";
        char *end = joined;
        size_t count = edit_next_words(&global, cases[i][0], words);
        for (size_t j = 0; j < count; j++)
            end = stpcpy(stpcpy(end, words[j].text), " ");
        assert_string_equal(joined, cases[i][1]);
    }
}

TEST(secrets_are_hidden_even_in_mistyped_lines)
{
    static const char *const secret[] = {
        "ip msdp pa p 10.0.0.1 s3cret",
        "ip msdp pasword peer 10.0.0.1 s3cret",
        "ip msdp v red pa p 10.0.0.1 s3cret",
        "ip msdp vrf red pasword peer 10.0.0.1 s3cret",
        "ip msdp vrf red pa peer s3cret",
        "ip msdp vrf a/b password peer 10.0.0.1 s3cret",
        "ip msdp vrf password peer 10.0.0.1 s3cret",
        "ip msdp vfr red password peer 10.0.0.1 s3cret",
        "ip msdp password peer s3cret",
        "no rest token s3cret",
        "rest tokens3cret",
        "rest tokne s3cret",
        "key-string s3cret",
        "snmp-server comunity s3cret",
        "sn c s3cret",
        "snmp-server host nms s3cret msdp",
        "snmp-server host s3cret",
        "snmp-server user u v3 auth sha s3cret",
        "enable secret s3cret",
        "ip msdp password peer 10.0.0.1 7 s3cret",
        "ip msdp password s3cret",
        "no ip msdp password peer s3cret",
        "snmp-server host 10.0.0.1 vrf red s3cret",
        "snmp-server host 10.0.0.1 version s3cret",
        "ip pim password s3cret",
        "! ip msdp password peer 10.0.0.1 s3cret",
        "R1(config)#snmp-server community s3cret ro",
    };
    static const char *const plain[] = {"ip msdp timer 5",
                                        "ip msdp timr 5",
                                        "ip msdp vrf secret timer 5",
                                        "no ip msdp vrf red",
                                        "no ip msdp vrf secret",
                                        "show ip msdp peer a",
                                        "key chain c",
                                        "! the key to it",
                                        "snmp-server contact me",
                                        "no snmp agentx",
                                        "snmp-server enable traps",
                                        "no snmp-server host 10.0.0.1",
                                        "no ip msdp password peer 10.0.0.1"};
    for (size_t i = 0; i < COUNT_OF(secret); i++) {
        struct file file = file_of("");
        char *line = edit_hide_line(&global, secret[i]);
        char *text = edit_hide_text(secret[i], strlen(secret[i]));
        type(&file, secret[i]);
        if (!edit_line_has_secret(&global, secret[i]) || strstr(line, "3cret") ||
            strstr(text, "3cret") || strstr(file.last.message, "3cret"))
            fail_msg("\"%s\" shows in \"%s\" or \"%s\"", secret[i], line, file.last.message);
        free(line);
        free(text);
    }
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        if (edit_line_has_secret(&global, plain[i]))
            fail_msg("\"%s\" has no secret", plain[i]);
    char *text = edit_hide_text(KEYS A, strlen(KEYS A));
    assert_string_equal(text, "key chain c\n key 1\n  key-string <hidden>\n" A);
    free(text);
}

static const char base[] = "! top\n" A B "\n" KEYS "access-list 1 permit any ! one\n"
                           "ip access-list extended x\n permit ip any any\n"
                           "ip prefix-list p permit 10.0.0.0/8\nroute-map m\n"
                           "ip as-path access-list 1 permit _1_\nend\n";

/* The mode's header, the line without its value, and the value. Each @ becomes a digit. */
static const char *const lines[][3] = {
    {"", "ip msdp port", "@"},
    {"", "ip msdp timer", "@"},
    {"", "ip msdp sa-hold-time", "9@"},
    {"", "ip msdp global-sa-limit", "@"},
    {"", "ip msdp received-limit", "@"},
    {"", "ip msdp originator-id", "10.1.1.@"},
    {"", "ip msdp local-source 10.1.1.@ 225.1.1.1", ""},
    {"", "ip msdp border sa-address", "eth@"},
    {"", "ip msdp source-timeout", "9@"},
    {"", "ip msdp sa-filter out 10.0.0.@", "list x rp-list 1"},
    {"", "ip msdp filter sa-request 10.0.0.@", "list 1"},
    {"", "ip msdp redistribute", "asn 1"},
    {"", "ip msdp sa-limit 10.0.0.@", "@"},
    {"", "ip msdp sa-rate-limit 10.0.0.@", "@"},
    {"", "ip msdp group-limit 5 source @.0.0.0/8", ""},
    {"", "ip msdp peer 10.0.1.@", "remote-as @"},
    {"", "ip msdp description 10.0.0.@", "a ! @"},
    {"", "ip msdp shutdown 10.0.0.@", ""},
    {"", "ip msdp keepalive 10.0.0.@", "@ 30"},
    {"", "ip msdp ttl-threshold 10.0.0.@", "1@"},
    {"", "ip msdp sa-request 10.0.0.@", ""},
    {"", "ip msdp mesh-group g@ 10.0.0.1", ""},
    {"", "ip msdp monitor-group g@ 10.0.0.2", ""},
    {"", "ip msdp default-peer 10.0.0.1", "prefix-list p"},
    {"", "ip msdp rpf", "huawei as-path"},
    {"", "ip msdp password peer 10.0.0.1", "pw@"},
    {"", "ip msdp keychain 10.0.0.2", "c"},
    {"", "ip mroute @.0.0.0 255.0.0.0", "10.0.0.1"},
    {"", "bmp listen 127.0.0.1:@", ""},
    {"", "bmp router 10.0.0.@", ""},
    {"", "access-list @ deny 10.@.0.0 0.0.255.255", ""},
    {"", "ip prefix-list p seq 10@", "deny @.0.0.0/8"},
    {"", "ip as-path access-list @ deny _@_", ""},
    {"", "route-map n@", "deny 7"},
    {"", "alarm sa-storm", "threshold @"},
    {"", "watch w@", "group 225.1.1.@"},
    {"", "group-name 225.1.1.@", "feed @"},
    {"", "snmp listen [::1]:@", ""},
    {"", "snmp-server community c@", "ro 1"},
    {"", "snmp-server user u@", "v3 auth sha 1234567@ priv aes 256 12345678"},
    {"", "snmp-server host 127.0.0.@", "informs version 2c c@ msdp"},
    {"", "snmp-server location", "rack @"},
    {"", "snmp-server contact", "desk @"},
    {"", "rest allow-unauthenticated", ""},
    {"", "ip msdp cache-sa-state", ""},
    {"", "snmp-server enable traps alarms", ""},
    {"", "snmp trap-oids", "cisco"},
    {"", "state-directory", "/d@"},
    {"", "history keep", "@ max-size @"},
    {"", "warm-restart", "off"},
    {"", "rest listen 127.0.0.1:1", ""},
    {"", "rest token", "0123456789abcdef@"},
    {"", "rest cors-origin http://h@", ""},
    {"ip access-list extended x", "10@", "deny ip any host 225.1.1.@"},
    {"route-map m", "match ip address prefix-list", "p"},
    {"route-map m", "match as-path", "1"},
    {"key chain c\nkey 1", "send-lifetime", "0:0:@ Jan 1 2027 infinite"},
    {"key chain c\nkey 1", "accept-lifetime", "0:0:@ Jan 1 2027 duration 9"},
    {"key chain c\nkey 1", "cryptographic-algorithm", "md5"},
    {"route-map m", "description", "clause @"},
    {"ip access-list extended x", "remark entry @", ""},
    {"interface lo@", "ip address", "10.9.9.@ 255.0.0.0"},
};

static void fill_in(char *text, uint64_t *seed)
{
    for (; *text; text++)
        if (*text == '@')
            *text = (char)('1' + random_next(seed) % 2);
}

static char *meaning(const struct file *file)
{
    struct config *config = config_from(file->bytes);
    char *printed;
    FILE *out = open_memstream(&printed, &(size_t){0});
    config_print(config, true, out);
    fclose(out);
    config_free(config);
    return printed;
}

static void take_back(struct file *file, const char *line, const char *value)
{
    char text[512];
    snprintf(text, sizeof text, "no %s %s", line, value);
    must_type(file, text);
}

TEST(a_line_of_one_vrf_leaves_the_same_line_of_the_others_alone)
{
    uint64_t seed = 639;
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        char line[128];
        char text[1024];
        snprintf(line, sizeof line, "%s %s", lines[i][1], lines[i][2]);
        if (strncmp(line, "ip m", 4) != 0 || strstr(line, "border") || strstr(line, "timeout"))
            continue;
        fill_in(line, &seed);
        const char *rest = strchr(line + strlen("ip "), ' ');
        int start = (int)(rest - line);
        snprintf(text, sizeof text, "%s\n%.*s vrf red2%s\n", line, start, line, rest);
        struct file file = file_of(text);
        char typed[256];
        snprintf(typed, sizeof typed, "%.*s vrf red%s", start, line, rest);
        must_type(&file, typed);
        assert_memory_equal(file.bytes, text, strlen(text));
        assert_contains(file.bytes, " vrf red ");
        take_back(&file, typed, "");
        assert_string_equal(file.bytes, text);
    }
}

static void try_line(struct file *file, const char *const row[3], uint64_t *seed)
{
    char parts[3][128];
    char whole[sizeof parts];
    for (int i = 0; i < 3; i++) {
        TEXT_COPY(parts[i], row[i]);
        fill_in(parts[i], seed);
    }
    snprintf(whole, sizeof whole, "%s %s", parts[1], parts[2]);
    must_type(file, parts[0]);
    struct file without = *file;
    take_back(&without, parts[1], "");

    /* Whatever the file had before, the line leads to the same configuration. */
    struct file fresh = without;
    must_type(&fresh, whole);
    must_type(file, whole);
    char *expected = meaning(&fresh);
    char *found = meaning(file);
    assert_string_not_equal(fresh.bytes, without.bytes);
    if (!strstr(whole, "access-list") && !strstr(whole, "snmp") && !strstr(whole, "bmp") &&
        !strstr(whole, "ip address") && !strstr(whole, "match")) /* these keep their order */
        assert_string_equal(found, expected);
    free(expected);
    free(found);

    struct file twice = *file;
    must_type(&twice, whole);
    assert_string_equal(twice.bytes, file->bytes);
    take_back(&fresh, parts[1], random_next(seed) % 2 ? parts[2] : "");
    assert_string_equal(fresh.bytes, without.bytes);
    if (random_next(seed) % 3 == 0)
        *file = without;
}

TEST(random_lines_load_repeat_and_can_be_taken_back)
{
    uint64_t seed = 17;
    for (int round = 0; round < 3; round++) {
        struct file file = file_of(base);
        for (size_t i = 0; i < 2 * COUNT_OF(lines); i++)
            try_line(&file, lines[(i % 2 ? i / 2 : random_next(&seed)) % COUNT_OF(lines)], &seed);
        assert_contains(file.bytes, "! top\n");
        assert_contains(file.bytes, "access-list 1 permit any ! one\n");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(typed_lines_change_just_what_they_are_about),
        cmocka_unit_test(utf16_stays_utf16),
        cmocka_unit_test(a_line_of_one_vrf_leaves_the_same_line_of_the_others_alone),
        cmocka_unit_test(an_error_points_at_its_word),
        cmocka_unit_test(modes_are_entered_and_left_as_on_ios),
        cmocka_unit_test(lines_after_a_refused_header_do_not_join_the_block_before),
        cmocka_unit_test(an_interface_may_be_named_in_short),
        cmocka_unit_test(the_next_words_come_from_the_table_and_the_parser),
        cmocka_unit_test(secrets_are_hidden_even_in_mistyped_lines),
        cmocka_unit_test(random_lines_load_repeat_and_can_be_taken_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
