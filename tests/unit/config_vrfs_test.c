/* The lines of VRFs in a file. config_edit_test.c has the typed ones. */
#include "tests/unit/support.h"

#define RED "ip msdp vrf red "
#define RED_PEER RED "peer 10.0.0.1\n"

/* To be freed. */
static char *printed(const char *text)
{
    struct config *config = config_from(text);
    char *result;
    FILE *out = open_memstream(&result, &(size_t){0});
    config_print(config, true, out);
    fclose(out);
    config_free(config);
    return result;
}

TEST(each_vrf_has_its_own_settings_and_shares_the_rest)
{
    struct config *config = config_from(
        "watch w group 239.1.1.2 vrf red\nwatch w group 239.1.1.1\n"
        "ip msdp vrf default timer 5\nip msdp peer 10.0.0.1\nip msdp sa-limit 10.0.0.1 7\n" RED
        "peer 10.0.0.2\n" RED "peer 10.0.0.1 connect-source lo0\n" RED "default-peer 10.0.0.2\n"
        "i mr v blue 10.0.0.0/8 10.0.0.1\nbmp listen 127.0.0.1:5000 vrf blue\n"
        "bmp router 10.0.0.3 vrf blue\nalarm sa-storm threshold 9\n"
        "interface Loopback0\n ip address 10.9.9.9 255.0.0.0\n");
    assert_int_equal(config_speaker_count(config), 3);
    const struct speaker_config *blue = config_speaker_at(config, 1);
    const struct speaker_config *red = config_speaker_at(config, 2);
    assert_string_equal(blue->vrf, "blue");
    assert_string_equal(red->vrf, "red");
    assert_int_equal(red->vrf_line, 6);
    assert_int_equal(config->speaker.retry_seconds.value, 5);
    assert_int_equal(red->retry_seconds.value, 30);
    assert_int_equal(red->peers.items[0].sa_limit.line, 0);
    assert_int_equal(red->peers.items[0].hold_seconds.value, 75);
    assert_int_equal(red->peers.items[0].connect_source.declared, ip("10.9.9.9"));
    assert_ptr_equal(red->default_peers.items[0].peer, &red->peers.items[1]);
    assert_ptr_equal(red->policy, &config->policy);
    assert_int_equal(red->alarms[ALARM_SA_STORM].threshold, 9);
    assert_int_equal(red->watches.items[0].group.address, ip("239.1.1.2"));
    assert_int_equal(config->speaker.watches.count, 1);
    assert_int_equal(blue->static_routes.count + blue->bmp_listens.count + blue->bmp_routers.count,
                     3);
    assert_int_equal(blue->peers.count + config->speaker.static_routes.count +
                         config->speaker.bmp_listens.count + config->speaker.bmp_routers.count,
                     0);
    config_free(config);
}

TEST(every_line_of_a_vrf_is_printed_back)
{
    static const char *const lines[] = {
        RED "shutdown",
        RED "port 700",
        RED "timer 5",
        RED "sa-hold-time 99",
        RED "global-sa-limit 9",
        RED "originator-id 10.0.0.9",
        RED "local-source 10.1.1.1 239.1.1.1",
        RED "received-limit 4",
        RED "redistribute list 1",
        RED "group-limit 4 source 10.0.0.0/8",
        RED "peer 10.0.0.1 connect-source 10.0.0.9 remote-as 5",
        RED "peer b",
        RED "description b x y",
        RED "keepalive b 1 3",
        RED "ttl-threshold b 4",
        RED "sa-request b",
        RED "shutdown b",
        RED "mesh-group m b",
        RED "monitor-group o 10.0.0.1",
        RED "sa-filter in b list 1",
        RED "sa-filter out b",
        RED "filter-sa-request b",
        RED "sa-limit b 1",
        RED "sa-rate-limit b 1",
        RED "password peer b 0 x",
        RED "keychain 10.0.0.1 c",
        RED "default-peer b",
        RED "rpf cisco",
        "ip mroute vrf red 10.0.0.0 255.0.0.0 10.0.0.1",
        "bmp listen 127.0.0.1:1 vrf red",
        "bmp router 10.0.0.1 vrf red",
        "watch w vrf red group 239.1.1.1",
    };
    char text[4096];
    char *end = stpcpy(text, "access-list 1 permit any\nkey chain c\n key 1\n  key-string a\n");
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        end = stpcpy(stpcpy(end, lines[i]), "\n");
    char *first = printed(text);
    char *second = printed(first);
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        snprintf(text, sizeof text, "\n%s\n", lines[i]);
        assert_contains(first, text);
    }
    assert_string_equal(first, second);
    free(first);
    free(second);
}

TEST(errors_and_warnings_name_their_line_and_cause)
{
    static const struct {
        const char *text;
        bool loads;
        const char *message;
    } cases[] = {
        {"ip msdp vrf", false, "f:1: the VRF name is missing"},
        {RED "! x", false, "f:1: incomplete line"},
        {RED "per 10.0.0.1", false, "the nearest valid word is 'peer'"},
        {RED "vrf blue timer 5", false, "unknown word 'vrf'"},
        {RED "timer x", false, "(usage: ip msdp vrf VRF timer RETRY)"},
        {RED "timer 5\n" RED "timer 6", false, "f:2: this contradicts line 1"},
        {"ip msdp peer 10.0.0.1\n" RED "shutdown 10.0.0.1", false,
         "f:2: 10.0.0.1 is not a peer; add 'ip msdp vrf red peer 10.0.0.1'"},
        {RED_PEER RED "sa-filter in 10.0.0.1 list 5", false,
         "f:2: the access list 5 is not defined"},
        {RED_PEER RED "mesh m 10.0.0.1\n" RED "monitor o 10.0.0.1", false,
         "f:3: the SAs of a monitor"},
        {RED "pim-rp 10.0.0.1", false,
         "works only in the default VRF, so VRF red cannot have 'pim-rp'"},
        {RED "border sa-address lo", false, "cannot have 'border sa-address'"},
        {RED "source-timeout 100", false, "cannot have 'source-timeout'"},
        {RED_PEER "watch w vrf Red group 239.1.1.1", false, "f:2: there is no VRF Red"},
        {"!\nbmp router 10.0.0.1 vrf red", false, "f:2: there is no VRF red"},
        {RED_PEER "watch w vrf red vrf red group 239.1.1.1", false, "'vrf' is given twice"},
        {RED_PEER "watch w v red g 239.1.1.1\nwatch w v red g 239.1.1.2", false,
         "f:3: line 2 has another"},
        {RED "pa peer 10.0.0.1 7 0822455D0A16\ns3cret", false, "f:2: unknown word '******'"},
        {"vrf context red\n ip msdp peer 10.0.0.1", false, "f:1: each line names its own VRF"},
        {"vrf red\n ip msdp peer 10.0.0.1", false, "f:1: each line names its own VRF"},
        {RED "originator-id Gi0/1", true, "f:1: warning: no Linux interface"},
        {RED_PEER RED "filter-sa-request 10.0.0.1 list 1\naccess-list 1 permit 10.0.0.1", true,
         "f:3: warning: this entry can never match: its list is matched against groups"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct config *config = config_try(cases[i].text, strlen(cases[i].text));
        assert_contains(config_messages, cases[i].message);
        assert_int_equal(config != NULL, cases[i].loads);
        config_free(config);
    }
}

TEST(a_name_is_one_that_linux_allows_and_that_needs_no_quotes)
{
    static const char *const good[] = {
        "a", "Mgmt-intf", "123456789012345", "a.b_c+d@e", "gr\u00fcn", "Default", "peer"};
    static const char *const bad[] = {"1234567890123456",
                                      ".",
                                      "..",
                                      "all",
                                      "a/b",
                                      "a:b",
                                      "a%d",
                                      "-a",
                                      "a\"b",
                                      "a\\b",
                                      "$x",
                                      "<b>",
                                      "a;b",
                                      "voil\u00e0",
                                      "a\u2028b"};
    char text[64];
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        snprintf(text, sizeof text, "ip msdp vrf %s peer 10.0.0.1", good[i]);
        struct config *config = config_from(text);
        assert_string_equal(config_speaker_at(config, 1)->vrf, good[i]);
        config_free(config);
    }
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        snprintf(text, sizeof text, "ip msdp vrf %s peer 10.0.0.1", bad[i]);
        assert_null(config_try(text, strlen(text)));
        assert_contains(config_messages, "cannot name a VRF: ");
    }
    assert_non_null(config_vrf_name_problem("a\xff"));
    assert_non_null(config_vrf_name_problem("a b"));
    assert_non_null(config_vrf_name_problem(""));
}

/* The lines go to the VRFs in turn, and each ends in its own number. */
static bool loads_with(unsigned lines, unsigned vrfs, const char *middle)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    for (unsigned i = 0; i < lines; i++)
        fprintf(out, "ip msdp vrf v%u %s%u\n", i % vrfs, middle, i + 1);
    fclose(out);
    struct config *config = config_try(text, size);
    bool loads = config != NULL;
    config_free(config);
    free(text);
    return loads;
}

TEST(the_limits_count_all_vrfs_together)
{
    assert_true(loads_with(CONFIG_MAX_PEERS, MAX_VRFS, "peer p"));
    assert_false(loads_with(CONFIG_MAX_PEERS + 1, MAX_VRFS, "peer p"));
    assert_contains(config_messages, "f:4097: there are more than 4096 peers");
    assert_false(loads_with(MAX_VRFS + 1, MAX_VRFS + 1, "timer "));
    assert_contains(config_messages, "f:1025: there are more than 1024 VRFs");
}

TEST(the_vrfs_of_a_pasted_ios_file_load)
{
    struct config *config = config_from(
        "vrf definition red\n description A\n rd 64500:1\n !\n address-family ipv4\n"
        "  mdt default 232.0.0.1\n  route-target export 64500:1\n exit-address-family\n!\n"
        "ip vrf unused\n rd 64500:2\n!\nip multicast-routing vrf red distributed\n"
        "interface Loopback1\n vrf forwarding red\n ip address 10.9.9.9 255.255.255.255\n"
        "interface Loopback2\n ip vrf forwarding unused\n ip address 10.8.8.8 255.255.255.255\n"
        "ip pim vrf red rp-address 10.9.9.9\nR1(config)#" RED
        "peer 10.0.0.1 connect-source Loopback1\n" RED
        "cache-sa-state\nip msdp vrf unused cache-rejected-sa 100\n");
    assert_int_equal(config->vrfs.count, 1);
    assert_int_equal(config->vrfs.items[0]->peers.items[0].connect_source.declared, ip("10.9.9.9"));
    assert_contains(config_messages, "f:1: warning: this 'vrf definition' line has no effect");
    config_free(config);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_vrf_has_its_own_settings_and_shares_the_rest),
        cmocka_unit_test(every_line_of_a_vrf_is_printed_back),
        cmocka_unit_test(errors_and_warnings_name_their_line_and_cause),
        cmocka_unit_test(a_name_is_one_that_linux_allows_and_that_needs_no_quotes),
        cmocka_unit_test(the_limits_count_all_vrfs_together),
        cmocka_unit_test(the_vrfs_of_a_pasted_ios_file_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
