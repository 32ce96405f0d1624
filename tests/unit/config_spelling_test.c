/* Comments at the ends of lines, and keywords that are cut short. */
#include "tests/unit/support.h"

#include <ctype.h>

#define PEER "ip msdp peer 10.0.0.1\n"

/*
 * Every command and option. The capitals of a keyword are the shortest start of it that must load.
 * A line that ends in a tab has text that runs to its end.
 */
static const char everything[] =
    "Ip MSdp PEer 10.0.0.1 Connect-source 10.0.0.9 Remote-as 1.10\n"
    "Ip MSdp PEer 10.0.0.2 Connect-source loopback 0\n"
    "Ip MSdp DEScription 10.0.0.1 the other rp\t\n"
    "Ip MSdp SHutdown\n"
    "Ip MSdp SHutdown 10.0.0.1\n"
    "Ip MSdp KEEpalive 10.0.0.1 10 30\n"
    "Ip MSdp TTl-threshold 10.0.0.1 8\n"
    "Ip MSdp SA-Request 10.0.0.1\n"
    "Ip MSdp Mesh-group core 10.0.0.1\n"
    "Ip MSdp POrt 6390\n"
    "Ip MSdp TImer 5\n"
    "Ip MSdp SA-Hold-time 90\n"
    "Ip MSdp GLobal-sa-limit 1000\n"
    "Ip MSdp Originator-id lo\n"
    "Ip MSdp Local-source 192.0.2.1 225.1.1.1\n"
    "Ip MSdp Cache-sa-state\n"
    "Ip MSdp PIm-rp 10.0.0.9 Group-list 1 Register-list 2\n"
    "Ip MSdp Border Sa-address eth0\n"
    "Ip MSdp SOurce-timeout 100\n"
    "Ip MSdp SA-Filter In 10.0.0.1 List 100 ROute-map m RP-List 2 RP-Route-map m\n"
    "Ip MSdp SA-Filter Out 10.0.0.1\n"
    "Ip MSdp Filter-sa-request 10.0.0.1 List 1\n"
    "Ip MSdp Filter Sa-request 10.0.0.2\n"
    "Ip MSdp REdistribute Asn 9\n"
    "Ip MSdp SA-Limit 10.0.0.1 500\n"
    "Ip MSdp GRoup-limit 5 Source 10.0.0.0/8\n"
    "Ip MSdp DEFault-peer 10.0.0.1 Prefix-list site Ge 32\n"
    "Ip MSdp DEFault-peer 10.0.0.2\n"
    "Ip MSdp RPf Rfc3618\n"
    "Ip MSdp PAssword Peer 10.0.0.1 secret\t\n"
    "Ip MSdp KEYchain 10.0.0.2 c\n"
    "Ip MRoute 10.0.0.0 255.0.0.0 10.0.0.1\n"
    "Bmp Listen 127.0.0.1:11019\n"
    "Bmp Router 10.0.0.9\n"
    "Access-list 1 Permit 225.0.0.0 0.255.255.255 Log\n"
    "Access-list 2 Seq 7 Deny 10.1.1.1\n"
    "Access-list 2 Remark r\n"
    "Access-list 100 Permit Ip Host 10.1.1.1 Any Log-input\n"
    "Ip ACcess-list Standard s\n"
    " Permit Any\n"
    " Remark r\n"
    "Ip ACcess-list Extended x\n"
    " 5 Deny Ip 10.0.0.0/8 Any\n"
    "Ip Prefix-list site Seq 5 Permit 10.0.0.0/8 Ge 24 Le 32\n"
    "Ip Prefix-list site DENy 11.0.0.0/8\n"
    "Ip Prefix-list site DEScription d\n"
    "Ip AS-path Access-list 9 Permit _1_\t\n"
    "ROute-map m Deny 10\n"
    " Match Ip Address 100 x\n"
    " Match Ip Address Prefix-list site\n"
    "EXit\n"
    " Match As-path 9\n"
    " Description d\n"
    " Set metric 1\n"
    "ROute-map m Permit\n"
    "ROute-map n\n"
    "Key Chain c\n"
    " KEY 1\n"
    "  KEY-String 7 0822455d0a16\n"
    "  Send-lifetime 00:00:00 JAnuary 1 2027 Infinite\n"
    "  Accept-lifetime 00:00:00 1 February 2027 Duration 60\n"
    "  Cryptographic-algorithm Md5\n"
    "SNmp Agentx /run/agentx\t\n"
    "No Snmp-server Enable Traps Msdp\n"
    "SNmp Trap-oids Cisco\n"
    "REst Listen [::1]:80\n"
    "REst Allow-unauthenticated\n"
    "REst TOken 0123456789abcdef\t\n"
    "REst TLS-Certificate /c.pem\t\n"
    "REst TLS-Key /k.pem\t\n"
    "REst Cors-origin https://nms.example.net\n"
    "No Control-socket\n"
    "ENd\n";

static char *canonical(const char *text)
{
    struct config *config = config_from(text);
    char *printed;
    FILE *out = open_memstream(&printed, &(size_t){0});
    config_print(config, true, out);
    fclose(out);
    config_free(config);
    return printed;
}

static void assert_same_meaning(const char *text, const char *plain)
{
    char *expected = canonical(plain);
    char *printed = canonical(text);
    assert_string_equal(printed, expected);
    free(printed);
    free(expected);
}

TEST(any_keyword_may_be_cut_short_and_any_line_may_end_in_a_comment)
{
    static const char *const comments[] = {"", " ! a note", " !", "  #1 is Z\xc3\xbcrich's",
                                           " !log"};
    uint64_t seed = 12;
    for (int round = 0; round < 200; round++) {
        char text[2 * sizeof everything];
        char *out = text;
        bool is_keyword = false;
        bool is_cut = false;
        for (const char *c = everything; *c; c++) {
            if (isspace((unsigned char)*c))
                is_keyword = is_cut = false;
            else if (isupper((unsigned char)*c))
                is_keyword = true;
            else if (is_keyword && (*c != '-' || !isupper((unsigned char)c[1])))
                is_cut = is_cut || round == 0 || random_next(&seed) % 4 == 0;
            if (*c == '\n' && c[-1] != '\t')
                out = stpcpy(out, comments[random_next(&seed) % COUNT_OF(comments)]);
            if (!is_cut)
                *out++ = *c;
        }
        *out = '\0';
        assert_same_meaning(text, everything);
    }
}

TEST(an_ambiguous_word_lists_its_meanings)
{
    static const char *const cases[][2] = {
        {"ip msdp p 10.0.0.1", "'p'; it could mean 'port', 'pim-rp', 'peer' or 'password'\n"},
        {"ip msdp ke 10.0.0.1 1 3", "'ke'; it could mean 'keepalive' or 'keychain'\n"},
        {"ip msdp s 10.0.0.1", "'sa-hold-time', 'source-timeout', 'sa-filter', 'sa-limit', "
                               "'sa-rate-limit', 'shutdown' or 'sa-request'\n"},
        {"ip m peer 10.0.0.1",
         "'m'; it could mean 'msdp', 'mroute', 'multicast-routing' or 'multicast'\n"},
        {"rest tls /k.pem", "'tls'; it could mean 'tls-certificate' or 'tls-key'\n"},
        {"ip msdp sa-filter in 10.0.0.1 rp 1", "it could mean 'rp-list' or 'rp-route-map' ("},
        {"ip prefix-list p de 10.0.0.0/8", "it could mean 'deny' or 'description' ("},
        {"key chain c\n key 1\n send 0:0:0 Ju 1 2027 inf", "it could mean 'June' or 'July' ("},
        {"ip access-list standard s\nr m permit 10",
         "it could mean 'remark', 'route-map' or 'rest'\n"},
        {"ip access-list standard s\n re listen 127.0.0.1:1", "it could mean 'remark' or 'rest'\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(config_try(cases[i][0], strlen(cases[i][0])));
        assert_contains(config_messages, ": ambiguous word '");
        assert_contains(config_messages, cases[i][1]);
    }
}

TEST(a_comment_is_no_value)
{
    static const char *const cases[][2] = {
        {"ip msdp timer ! 5", "the retry interval is missing"},
        {"ip msdp peer # 10.0.0.1", "the peer is missing"},
        {"ip msdp border ! sa-address lo", "incomplete line: expected 'sa-address'"},
        {"access-list 1 ! permit any", "incomplete line: expected 'deny' or 'permit'"},
        {"ip msdp timer 5! fast", "not '5!'"},
        {"rest token 0123456789abcdef ! ours", "no spaces"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(config_try(cases[i][0], strlen(cases[i][0])));
        assert_contains(config_messages, cases[i][1]);
    }
}

TEST(names_and_text_that_look_like_comments_or_keywords_keep_their_meaning)
{
    /* A file, a part of its canonical form, and a part of its warning. */
    static const char *const cases[][3] = {
        {PEER "ip msdp desc 10.0.0.1 up ! not # down", "10.0.0.1 up ! not # down\n", NULL},
        {PEER "ip msdp password peer 10.0.0.1 !a#b!", " 0 !a#b!\n", NULL},
        {PEER "ip msdp password peer 10.0.0.1 a ! b", " 0 a ! b\n",
         "f:2: warning: the secret runs"},
        {"control-socket /run/a # b", "socket /run/a # b\n", "f:1: warning: the path runs"},
        {"snmp agentx /run/a !b", "agentx /run/a !b\n", "f:1: warning: the socket runs"},
        {PEER "ip msdp mesh-group #1 10.0.0.1 #1", "mesh-group #1 10.0.0.1\n", NULL},
        {"ip msdp peer conn\nip msdp shutdown conn", "ip msdp shutdown conn\n", NULL},
        {"ip access-list ext ! a name\n permit any", "ip access-list standard ext\n", NULL},
        {"route-map m\n match ip address 1 ! #2\naccess-list 1 permit any\n"
         "access-list ! permit any\naccess-list #2 permit any",
         " match ip address 1\n match ip address !\n match ip address #2\n", NULL},
        {"route-map m\n match ip address pre a\naccess-list pre permit any\n"
         "access-list a permit any\nip prefix-list a permit 10.0.0.0/8",
         " match ip address pre\n match ip address a\n", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *printed = canonical(cases[i][0]);
        assert_contains(printed, cases[i][1]);
        if (cases[i][2])
            assert_contains(config_messages, cases[i][2]);
        else
            assert_string_equal(config_messages, "");
        free(printed);
    }
}

TEST(pasted_text_loads_and_says_what_it_passes_over)
{
    static const char pasted[] =
        "R1> enable\nR1#conf t\nEnter configuration commands, one per line.  End with CNTL/Z.\n"
        "R1(config)#interface Loopback 0\nR1(config-if)# ip address 10.0.0.9 255.255.255.255\n"
        "R1(config-if)#ip multicast boundary 1\nR1(config-if)#no shutdown\nR1(config-if)#exit\n"
        "ip msdp peer 10.0.0.1 connect 10.0.0.1 connect-source loopback0\n"
        "ip msdp peer 10.0.0.2 connect connect-source Loopback0\n"
        "ip msdp mesh-group peermesh\nsnmp-server host examplehost msdp\n";
    struct config *config = config_from(pasted);
    assert_int_equal(config->speaker.peers.items[0].connect_source.declared, ip("10.0.0.9"));
    assert_contains(config_messages,
                    "f:6: warning: this 'ip multicast' line has no effect here: no boundary");
    config_free(config);
    assert_same_meaning(pasted, "interface Loopback0\n ip address 10.0.0.9/32\n"
                                "ip msdp peer 10.0.0.1 connect-source loopback0\n"
                                "ip msdp peer 10.0.0.2 connect-source Loopback0\n"
                                "snmp-server host examplehost traps version 1 msdp udp-port 162\n");
}

TEST(the_snmp_and_history_lines_print_as_they_parse)
{
    static const char lines[] =
        "snmp listen [::1]:161\nsnmp-server community #a ro\n"
        "snmp-server user u g v3 auth sha-256 12345678 priv aes 192 abcdefgh\n"
        "snmp-server host ::1 informs version 3 priv u udp-port 9 msdp\n"
        "snmp-server location rack 1\nsnmp-server enable traps msdp\nsnmp trap-oids rfc4624\n"
        "state-directory /d\nhistory keep 7 max-size 1024\nwarm-restart off\n";
    char *printed = canonical(lines);
    assert_contains(printed, lines);
    free(printed);
    struct config *config = config_from(lines);
    FILE *out = open_memstream(&printed, &(size_t){0});
    config_print(config, false, out);
    fclose(out);
    assert_contains(printed, "community <hidden> ro\nsnmp-server user u g v3 auth sha-256 <hidden> "
                             "priv aes 192 <hidden>\n");
    assert_true(config->has_secrets && !config->process.agentx_enabled.value);
    config_free(config);
    free(printed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_keyword_may_be_cut_short_and_any_line_may_end_in_a_comment),
        cmocka_unit_test(an_ambiguous_word_lists_its_meanings),
        cmocka_unit_test(pasted_text_loads_and_says_what_it_passes_over),
        cmocka_unit_test(the_snmp_and_history_lines_print_as_they_parse),
        cmocka_unit_test(a_comment_is_no_value),
        cmocka_unit_test(names_and_text_that_look_like_comments_or_keywords_keep_their_meaning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
