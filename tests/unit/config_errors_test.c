/* What the parser says about a faulty file. */
#include "tests/unit/support.h"

#define PEER "ip msdp peer 10.0.0.1\n"

/* A file, and a part of the one message that it must produce. */
static const char *const errors[][2] = {
    {"\nip msdp per 10.0.0.1", "f:2: unknown word 'per'; the nearest valid word is 'peer'"},
    {"ip mdsp peer 10.0.0.1", "f:1: unknown word 'mdsp'; the nearest valid word is 'msdp'"},
    {"ip msdp keepalve 10.0.0.1 1 3", "the nearest valid word is 'keepalive'"},
    {"ip msdp peer 10.0.0.1 conect-source lo", "the nearest valid word is 'connect-source'"},
    {"snmp-server community a rw", "a community cannot be 'rw'"},
    {"snmp listen [::1]:1\nsnmp-server community two words",
     "the access list that this line names is not defined"},
    {"snmp-server user u v3 auth sha short", "a secret has 8 to 80 ASCII characters"},
    {"snmp-server host nms informs version 1 c", "version 1 has no informs"},
    {"snmp-server host nms version 3 auth u", "no 'snmp-server user' line has the user"},
    {"snmp-server host nms a\nsnmp-server host NMS b", "f:2: this contradicts line 1"},
    {"snmp agentx /x\nsnmp listen [::1]:161", "f:2: 'snmp listen' takes the place of"},
    {PEER "ip msdp monitor-group g 10.0.0.1\nip msdp default-peer 10.0.0.1", "be a default peer"},
    {PEER "ip msdp monitor-group g 10.0.0.1\nip msdp mesh-group g 10.0.0.1", "be in a mesh group"},
    {"ip msdp rpf huawei\nip msdp rpf huawei as-path", "f:2: this contradicts line 1"},
    {"state-directory here", "the path must start with '/'"},
    {"history keep 0", "the number of days must be a number from 1 to 3650"},
    {"snmp trap-oids sisco", "the nearest valid word is 'cisco'"},
    {"snmp", "f:1: incomplete line: expected 'agentx', 'listen' or 'trap-oids'"},
    {"ip msdp peer", "f:1: the peer is missing (usage: ip msdp peer PEER ["},
    {"ip msdp peer 0.0.0.0", "f:1: the peer 0.0.0.0 is not a unicast address"},
    {"ip msdp peer 224.0.0.1", "is not a unicast address"},
    {"ip msdp peer 255.255.255.255", "is not a unicast address"},
    {"ip msdp peer 10.0.0.256", "neither an IPv4 address nor a host name"},
    {"ip msdp peer 10.0.0", "neither an IPv4 address nor a host name"},
    {"ip msdp peer 10.0.0.1x", "neither an IPv4 address nor a host name"},
    {"ip msdp peer 2001:db8::1", "neither an IPv4 address nor a host name"},
    {"ip msdp peer 10.0.0.1 connect-source 10.0.0.1", "f:1: the peer 10.0.0.1 is its own"},
    {"ip msdp peer 10.0.0.1 connect-source 10.0.0.300", "is not an IPv4 address"},
    {"ip msdp peer 10.0.0.1 remote-as 0", "the AS number must be from 1 to 4294967295"},
    {"ip msdp peer 10.0.0.1 remote-as 4294967296", "the AS number must be"},
    {"ip msdp peer 10.0.0.1 remote-as 1.65536", "not '1.65536'"},
    {PEER "ip msdp keepalive 10.0.0.1 75 60", "f:2: the keepalive interval (75) must be less"},
    {PEER "ip msdp keepalive 10.0.0.1 60 60", "must be less than the hold time (60)"},
    {PEER "ip msdp keepalive 10.0.0.1 1 2", "the hold time must be a number from 3 to 65535"},
    {PEER "ip msdp keepalive 10.0.0.1 0 9", "from 1 to 21845, not '0'"},
    {PEER "ip msdp description 10.0.0.1", "f:2: the description is missing"},
    {PEER "\nip msdp shutdown 10.0.0.2", "f:3: 10.0.0.2 is not a peer"},
    {"ip msdp originator-id lo 0\xc3\xa9", "f:1: the interface '0\xc3\xa9' is not plain ASCII"},
    {"ip msdp originator-id lo 012345678901234567890123456789012345678901234567890123456789012",
     "f:1: the interface is longer than 64 characters"},
    {"access-list standard permit any", "f:1: 'standard' is a keyword, and cannot name"},
    {"ip access-list standard Extended", "f:1: 'Extended' is a keyword"},
    {"route-map m\nmatch ip address 1 prefix-list", "f:2: 'prefix-list' is a keyword"},
    {"ip msdp timer -1", "not '-1'"},
    {"rest token fifteen-letters", "f:1: a token has at least 16"},
    {"rest tls-key /k.pem", "f:1: TLS needs both"},
    {"\nrest tls-certificate /c.pem", "f:2: TLS needs both"},
    {"rest cors-origin *", "f:1: an origin is like"},
    {"rest cors-origin https://nms.example.net/", "with no path"},
    {"rest cors-origin https://nms.example.net:443", "default port"},
    {"ip msdp pim-rp 224.0.0.1", "f:1: the RP 224.0.0.1 is not a unicast address"},
    {"ip msdp pim-rp 10.0.0.8\nip msdp pim-rp 10.0.0.9", "f:2: "},
    {"ip msdp pim-rp 10.0.0.9 register-list nobody", "nobody"},
    {PEER "ip msdp mesh-group rps 10.0.0.1\nip msdp pim-rp 10.0.0.9", "f:3: anycast RPs would"},
    {"ip msdp source-timeout 2", "from 3 to 65535, not '2'"},
    {"ip msdp timer 99999999999999999999", "from 1 to 65535"},
    {"ip msdp timer 5 6", "unexpected '6'"},
    {"ip msdp timer 5\nip msdp timer 6", "f:2: this contradicts line 1"},
    {"no snmp agentx\nsnmp agentx /x", "f:2: this contradicts line 1"},
    {"ip msdp port 65536", "from 1 to 65535"},
    {"ip msdp local-source 225.1.1.1 192.0.2.1", "225.1.1.1 cannot be a multicast source"},
    {"ip msdp local-source 192.0.2.1 192.0.2.2", "192.0.2.2 is not a multicast group"},
    {"ip msdp originator-id 239.1.1.1", "is not a unicast address"},
    {PEER "ip msdp default-peer 10.0.0.1 prefix-list site\nip prefix-list Site permit 10.0.0.0/8",
     "f:2: the prefix list site is not defined; the nearest name is Site"},
    {"ip msdp default-peer 10.0.0.1", "f:1: 10.0.0.1 is not a peer"},
    {"ip prefix-list p permit 10.1.0.0/8", "has host bits set; the network is 10.0.0.0/8"},
    {"ip prefix-list p permit 10.0.0.0/8 ge 7", "from 8 to 32"},
    {"ip prefix-list p permit 10.0.0.0/8 ge 30 le 20", "'ge 30' is above 'le 20'"},
    {"ip prefix-list p permit 10.0.0.0/8\nip prefix-list p seq 5 deny 10.0.0.0/8",
     "f:2: the sequence number 5 of p is already used on line 1"},
    {"ip mroute 10.0.0.0 0.255.255.255 10.0.0.1", "0.255.255.255 is not a netmask"},
    {"ip mroute 10.0.0.0 255.0.0.0 Tunnel0", "the next hop 'Tunnel0' is not an IPv4 address"},
    {PEER "ip msdp sa-filter in 10.0.0.1 list 9", "f:2: the access list 9 is not defined"},
    {"ip msdp redistribute asn 9", "f:1: the AS-path list 9 is not defined"},
    {"route-map m\n match ip address 7", "f:2: the access list 7 is not defined"},
    {"route-map m\n match community 7", "f:2: unknown word 'community'"},
    {PEER "ip msdp sa-filter in 10.0.0.1 peerone x", "f:2: unknown word 'peerone'"},
    {"ip msdp redistribute\nip msdp redistribute list 1", "f:2: this contradicts line 1"},
    {"access-list 100 permit udp any any", "needs the protocol 'ip'"},
    {"access-list 1 permit ip any any", "a standard entry has one address"},
    {"access-list 100 permit ip 10.0.0.0 any", "the wildcard mask 'any' is not"},
    {"access-list 100 permit ip any any eq 5", "unexpected 'eq'"},
    {"ip access-list standard x\nip msdp timer 5\n permit any", "f:3: unknown word 'permit'"},
    {"ip access-list standard x\n permt any", "the nearest valid word is 'permit'"},
    {"ip as-path access-list 1 deny \"_666_\"", "no letters or quotes"},
    {"ip as-path access-list 1 deny _\\d+$", "no letters or quotes"},
    {"ip as-path access-list 1 deny 1++", "cannot follow each other"},
    {"ip as-path access-list 1 deny (_*)", "cannot follow each other or a boundary"},
    {"ip as-path access-list 1 deny _1_ ! transit", "put the comment on a line of its own"},
    {PEER "ip msdp password peer 10.0.0.1 7", "the secret is missing"},
    {"ip as-path access-list 1 permit (1", "the pattern '(1' is not valid"},
    {"ip as-path access-list 1 permit (1)\\1", "back-references are not supported"},
    {"ip msdp group-limit 5 source 0.0.0.0/0\nip msdp group-limit 6 source 0.0.0.0/0",
     "f:2: this contradicts"},
    {PEER "ip msdp password peer 10.0.0.1 7 0822455", "not a type 7 secret"},
    {PEER "ip msdp password peer 10.0.0.1 x\nip msdp keychain 10.0.0.1 c",
     "f:3: this contradicts line 2"},
    {PEER "ip msdp keychain 10.0.0.1 c", "f:2: the key chain c is not defined"},
    {"key chain c\n key 1", "f:2: key 1 has no key-string"},
    {"key chain c\n key-string x", "belongs under a 'key ID' line"},
    {"key chain c\n key 1\n cryptographic-algorithm hmac-sha-256", "TCP MD5 is the only"},
    {"key chain c\n key 1\n send-lifetime 00:00:00 Feb 29 2027 infinite",
     "February 2027 has no day 29"},
    {"key chain c\n key 1\n send-lifetime 24:00:00 Feb 1 2027 infinite", "is not a time"},
    {"key chain c\n key 1\n send-lifetime 0:0:0 1 Feb 2027 0:0:0 1 Jan 2027",
     "ends before it starts"},
    {"rest listen 127.0.0.1", "with a port from 1 to 65535"},
    {"\nrest listen 0.0.0.0:8639", "f:2: anyone who reaches 0.0.0.0:8639"},
    {"rest listen [::]:8639", "f:1: anyone who reaches [::]:8639"},
    {"rest listen [2001:DB8:0::1]:80", "f:1: anyone who reaches [2001:db8::1]:80"},
    {"rest listen [::ffff:192.0.2.1]:80", "f:1: anyone who reaches 192.0.2.1:80"},
    {"rest listen [::127.0.0.1]:80", "f:1: anyone who reaches [::7f00:1]:80"},
    {"rest listen [::ffff:255.255.255.255]:80", "is not a unicast address"},
    {"rest listen [ff02::1]:80", "multicast or link-local"},
    {"rest listen [fe80::1]:80", "multicast or link-local"},
    {"rest listen ::1:8639", "like [::1]:8639"},
    {"rest listen [::1]", "like [::1]:8639"},
    {"rest listen [::1]:0", "like [::1]:8639"},
    {"rest listen [::1]:80\nrest listen [::2]:80", "f:2: this contradicts line 1"},
    {"rest listen [::1]:80\nrest listen 127.0.0.1:80", "f:2: this contradicts line 1"},
    {"rest listen 0.0.0.0:80\nrest listen [::]:80", "f:2: this contradicts line 1"},
    {"ip msdp timer\x1b[0m 5", "f:1: the line holds a control character"},
};

TEST(each_error_names_its_line_and_cause)
{
    for (size_t i = 0; i < COUNT_OF(errors); i++) {
        assert_null(config_try(errors[i][0], strlen(errors[i][0])));
        assert_contains(config_messages, errors[i][1]);
        assert_ptr_equal(strchr(config_messages, '\n'),
                         config_messages + strlen(config_messages) - 1);
    }
}

TEST(no_typo_makes_an_error_quote_a_secret)
{
    static const char *const typos[] = {
        "ip msdp password Hunter2",
        "ip msdp password peer Hunter2 x",
        "ip msdp password peer Hunter2! 10.0.0.1",
        "ip msdp password peer 10.0.0.1\nHunter2",
        "rest token Hunter2",
        "rest token Hunter2 and a few more words",
        "rest token\nHunter2",
        "token Hunter2",
        "key Hunter2",
        "key chain c\n key Hunter2",
        "key chain c\n key 1 Hunter2",
        "key chain c\n key 1\n key-string\n Hunter2",
        "key chain c\n key 1\n key-strng Hunter2",
        "ip msdp pass Hunter2",
        "ip ms pa pe Hunter2 x",
        "ip ms pa pe 10.0.0.1\nHunter2",
        "ip msdp password peer 10.0.0.1 7 0822455D0A16 Hunter2",
        "rest tok\nHunter2",
        "k Hunter2",
    };
    for (size_t i = 0; i < COUNT_OF(typos); i++) {
        assert_null(config_try(typos[i], strlen(typos[i])));
        assert_null(strcasestr(config_messages, "Hunter2"));
    }
}

TEST(warnings_do_not_stop_a_file)
{
    config_free(config_from("ip msdp sa-hold-time 74\nip msdp originator-id GigabitEthernet0/0"));
    assert_contains(config_messages, "f:1: warning: with an SA hold time under 75 s");
    assert_contains(config_messages, "f:2: warning: no Linux interface");
}

#define COMMUNITY "snmp listen 127.0.0.1:161\nsnmp-server community c ro 100\n"

TEST(the_list_of_a_community_is_about_managers)
{
    config_free(config_from(COMMUNITY "access-list 100 permit ip host 10.0.0.5 host 10.0.0.1"));
    assert_string_equal(config_messages, "");
    config_free(config_from(COMMUNITY "access-list 100 permit ip host 225.1.1.1 any"));
    assert_contains(config_messages, "matched against SNMP managers");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_error_names_its_line_and_cause),
        cmocka_unit_test(no_typo_makes_an_error_quote_a_secret),
        cmocka_unit_test(warnings_do_not_stop_a_file),
        cmocka_unit_test(the_list_of_a_community_is_about_managers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
