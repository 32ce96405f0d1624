#include "agent/daemon/store/database.h"

#include "agent/daemon/store/schema.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BUSY_MILLISECONDS = 1000,
    /* Checking a larger store would delay the start. Damage in it is found when it is read. */
    LARGEST_CHECKED_BYTES = 32 << 20,
    MOST_SET_ASIDE = 100,
    HEADER_SIZE = 100,
    HEADER_VERSION_AT = 60,
    HEADER_APPLICATION_AT = 68,
    WAL_HEADER_SIZE = 32,
    WAL_CHECKSUM_AT = 24,
    WAL_MAGIC = 0x377f0682,
};

/* The database comes last, so that a crash while renaming leaves no WAL to a new one. */
static const char *const suffixes[] = {"-wal", "-shm", "-journal", ""};

void database_fail(struct database *database, const char *format, ...)
{
    if (!database_ok(database))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(database->problem, sizeof database->problem, format, arguments);
    va_end(arguments);
}

void database_fail_as_damaged(struct database *database, const char *cause)
{
    database->damaged = database->damaged || database_ok(database);
    database_fail(database, "the store is damaged (%s)", cause);
}

static bool check(struct database *database, int result)
{
    int code = result & 0xff;
    int error = database->connection ? sqlite3_system_errno(database->connection) : 0;
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
        database_fail_as_damaged(database, sqlite3_errstr(result));
    else if (code == SQLITE_FULL)
        database_fail(database, "the disk is full");
    else if (code == SQLITE_BUSY)
        database_fail(database, "another program has locked the store");
    else if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && error)
        database_fail(database, "%s (%s)", sqlite3_errstr(result), strerror(error));
    else if (code != SQLITE_OK && code != SQLITE_ROW && code != SQLITE_DONE)
        database_fail(database, "%s", sqlite3_errmsg(database->connection));
    return database_ok(database);
}

static sqlite3_stmt *prepare(struct database *database, const char *sql)
{
    VEC_EACH (statement, &database->statements)
        if (statement->sql == sql)
            return statement->prepared;
    sqlite3_stmt *prepared = NULL;
    if (!VEC_RESERVE(&database->statements, database->statements.count + 1))
        database_fail(database, "out of memory");
    else if (check(database, sqlite3_prepare_v2(database->connection, sql, -1, &prepared, NULL)))
        (void)VEC_ADD(&database->statements, (struct statement){sql, prepared});
    return prepared;
}

sqlite3_stmt *database_query(struct database *database, const char *sql, const struct value *values,
                             size_t count)
{
    sqlite3_stmt *query = database_ok(database) ? prepare(database, sql) : NULL;
    for (int i = 0; query && i < (int)count; i++) {
        if (values[i].is_number)
            sqlite3_bind_int64(query, i + 1, values[i].number);
        else if (values[i].text && *values[i].text)
            sqlite3_bind_text(query, i + 1, values[i].text, -1, SQLITE_STATIC);
        else
            sqlite3_bind_null(query, i + 1);
    }
    return query;
}

/* SQLite may use a text for as long as it is bound. */
void database_end_query(sqlite3_stmt *query)
{
    if (!query)
        return;
    sqlite3_reset(query);
    sqlite3_clear_bindings(query);
}

bool database_next_row(struct database *database, sqlite3_stmt *query)
{
    int result = database_ok(database) ? sqlite3_step(query) : SQLITE_DONE;
    if (result == SQLITE_ROW)
        return true;
    if (result != SQLITE_DONE)
        check(database, result);
    database_end_query(query);
    return false;
}

int64_t database_number(struct database *database, const char *sql, const struct value *values,
                        size_t count)
{
    int64_t number = 0;
    for (sqlite3_stmt *query = database_query(database, sql, values, count);
         database_next_row(database, query);)
        number = sqlite3_column_int64(query, 0);
    return number;
}

bool database_has_changes(const struct database *database)
{
    return database_ok(database) && !sqlite3_get_autocommit(database->connection);
}

void database_begin(struct database *database)
{
    if (!database_has_changes(database))
        database_number(database, "BEGIN IMMEDIATE", NO_VALUES);
}

int64_t database_write(struct database *database, const char *sql, const struct value *values,
                       size_t count)
{
    database_begin(database);
    database_number(database, sql, values, count);
    return database_ok(database) ? sqlite3_changes64(database->connection) : 0;
}

bool database_commit(struct database *database)
{
    if (database_has_changes(database))
        database_number(database, "COMMIT", NO_VALUES);
    return database_ok(database);
}

void database_execute(struct database *database, const char *sql)
{
    if (database_ok(database))
        check(database, sqlite3_exec(database->connection, sql, NULL, NULL, NULL));
}

const char *column_text(sqlite3_stmt *query, int column)
{
    const unsigned char *text = sqlite3_column_text(query, column);
    return text ? (const char *)text : "";
}

static void name_file(char name[NAME_SIZE], const char *middle, const char *suffix)
{
    snprintf(name, NAME_SIZE, STORE_FILE_NAME "%.40s%.10s", middle, suffix);
}

static bool lock_directory(struct database *database, const char *directory)
{
    database->directory = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (database->directory < 0)
        database_fail(database, "cannot open the directory (%s)", strerror(errno));
    else if (flock(database->directory, LOCK_EX | LOCK_NB) != 0)
        database_fail(database, "%s",
                      errno == EWOULDBLOCK ? "another msdpd uses the directory" : strerror(errno));
    return database_ok(database);
}

static bool is_open_to_others(const struct database *database)
{
    struct stat directory;
    return fstat(database->directory, &directory) != 0 || directory.st_mode & (S_IWGRP | S_IWOTH);
}

/*
 * SQLite would create the file for all to read, and gives its other files the same mode. Closing a
 * descriptor drops every lock that the process has on the file, so only a new one is opened here.
 */
static bool make_private_file(struct database *database, struct stat *file)
{
    int fd =
        openat(database->directory, STORE_FILE_NAME, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    int error = errno;
    if (fd >= 0)
        close(fd);
    if (fstatat(database->directory, STORE_FILE_NAME, file, AT_SYMLINK_NOFOLLOW) != 0)
        database_fail(database, "cannot create the store (%s)", strerror(error));
    else if (!S_ISREG(file->st_mode))
        database_fail(database, STORE_FILE_NAME " is not a plain file");
    else if (file->st_uid != geteuid() && is_open_to_others(database))
        database_fail(database, STORE_FILE_NAME " belongs to another user");
    return database_ok(database);
}

/* For files that were copied back from a backup. */
static void restrict_modes(struct database *database)
{
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        char name[NAME_SIZE];
        struct stat file;
        name_file(name, "", suffixes[i]);
        if (fstatat(database->directory, name, &file, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISREG(file.st_mode) && file.st_mode & 077 &&
            fchmodat(database->directory, name, file.st_mode & 0700, 0) != 0)
            database_fail(database, "cannot make %s private (%s)", name, strerror(errno));
    }
}

static void check_version(struct database *database, int64_t application, int64_t version)
{
    if (application == STORE_APPLICATION_ID && version > STORE_VERSION)
        database_fail(database, "the store has version %" PRId64 ", and this msdpd reads only %d",
                      version, STORE_VERSION);
}

static uint32_t number_at(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

/* SQLite would delete the WAL of an empty file, with all that is left of the store. */
static void check_lone_wal(struct database *database)
{
    struct stat wal;
    if (fstatat(database->directory, STORE_FILE_NAME "-wal", &wal, 0) == 0 && wal.st_size > 0)
        database_fail_as_damaged(database, "only its WAL is left");
}

/* Even a query would put a WAL beside a newer store, so its header is read first. */
static void check_header(struct database *database, off_t size)
{
    sqlite3_file *file = NULL;
    uint8_t header[HEADER_SIZE];
    if (size == 0) {
        check_lone_wal(database);
        return;
    }
    sqlite3_file_control(database->connection, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    if (size >= HEADER_SIZE &&
        !check(database, file->pMethods->xRead(file, header, HEADER_SIZE, 0)))
        return;
    if (size < HEADER_SIZE || memcmp(header, "SQLite format 3", 16) != 0)
        database_fail_as_damaged(database, "it is not a database");
    else
        check_version(database, number_at(header + HEADER_APPLICATION_AT),
                      number_at(header + HEADER_VERSION_AT));
}

static bool is_unused(const struct database *database, const char *middle)
{
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        char name[NAME_SIZE];
        name_file(name, middle, suffixes[i]);
        if (faccessat(database->directory, name, F_OK, AT_SYMLINK_NOFOLLOW) == 0)
            return false;
    }
    return true;
}

static bool choose_name(const struct database *database, char middle[NAME_SIZE])
{
    for (int number = 1; number <= MOST_SET_ASIDE; number++) {
        snprintf(middle, NAME_SIZE, ".damaged-%d", number);
        if (is_unused(database, middle))
            return true;
    }
    return false;
}

/* The magic number's last bit gives the byte order of the words that the checksum adds up. */
static bool is_wal_header(const uint8_t header[WAL_HEADER_SIZE])
{
    uint32_t magic = number_at(header);
    uint32_t sums[2] = {0};
    for (size_t i = 0; i < WAL_CHECKSUM_AT / 4; i++) {
        uint32_t word = number_at(header + 4 * i);
        sums[i % 2] += sums[1 - i % 2] + (magic & 1 ? word : __builtin_bswap32(word));
    }
    return (magic & ~1U) == WAL_MAGIC && sums[0] == number_at(header + WAL_CHECKSUM_AT) &&
           sums[1] == number_at(header + WAL_CHECKSUM_AT + 4);
}

/* SQLite would write over it without a word. The database goes on as of its last checkpoint. */
static void set_damaged_wal_aside(struct database *database)
{
    static const char wal[] = STORE_FILE_NAME "-wal";
    uint8_t header[WAL_HEADER_SIZE];
    int fd = openat(database->directory, wal, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0)
        return;
    bool damaged = read(fd, header, sizeof header) == WAL_HEADER_SIZE && !is_wal_header(header);
    close(fd);
    if (!damaged)
        return;
    char middle[NAME_SIZE];
    char name[NAME_SIZE];
    bool has_name = choose_name(database, middle);
    name_file(name, middle, "-wal");
    restrict_modes(database);
    if (has_name && renameat(database->directory, wal, database->directory, name) == 0)
        TEXT_COPY(database->damaged_wal, name);
    else
        database_fail(database, "the store's WAL is damaged, and cannot be set aside");
}

/* Returns its version, which is 0 if it is empty. */
static int check_contents(struct database *database, off_t size)
{
    int64_t application = database_number(database, "PRAGMA application_id", NO_VALUES);
    int64_t version = database_number(database, "PRAGMA user_version", NO_VALUES);
    check_version(database, application, version);
    if (application == 0 && version == 0 &&
        database_number(database, "SELECT count(*) FROM sqlite_schema", NO_VALUES) == 0)
        return 0;
    if (application != STORE_APPLICATION_ID || version < 1)
        database_fail_as_damaged(database, "it is not msdpd's");
    if (size <= LARGEST_CHECKED_BYTES &&
        !database_number(database, "SELECT min(quick_check = 'ok') FROM pragma_quick_check(1)",
                         NO_VALUES))
        database_fail_as_damaged(database, "it fails SQLite's check");
    return (int)version;
}

/* The statements are right for a store of its version, so an error in them is the store's. */
static void execute_on_tables(struct database *database, const char *sql)
{
    if (!database_ok(database))
        return;
    int result = sqlite3_exec(database->connection, sql, NULL, NULL, NULL);
    if (result == SQLITE_ERROR)
        database_fail_as_damaged(database, "a table is missing");
    check(database, result);
}

static void migrate(struct database *database, int version)
{
    if (!database_ok(database) || version == STORE_VERSION)
        return;
    char marks[128];
    snprintf(marks, sizeof marks, "PRAGMA application_id = %d; PRAGMA user_version = %d",
             STORE_APPLICATION_ID, STORE_VERSION);
    database_begin(database);
    while (version < STORE_VERSION)
        execute_on_tables(database, schema_migration(++version));
    database_execute(database, marks);
    database_commit(database);
}

/* SQLite tells that it cannot only by the mode that it returns. */
static void use_wal(struct database *database)
{
    bool is_wal = false;
    for (sqlite3_stmt *query = database_query(database, "PRAGMA journal_mode = WAL", NO_VALUES);
         database_next_row(database, query);)
        is_wal = strcmp(column_text(query, 0), "wal") == 0;
    if (!is_wal)
        database_fail(database, "SQLite cannot keep a WAL here");
}

static bool open_connection(struct database *database)
{
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX;
    if (!check(database, sqlite3_open_v2(database->path, &database->connection, flags, NULL)))
        return false;
    sqlite3_db_config(database->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_db_config(database->connection, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_busy_timeout(database->connection, BUSY_MILLISECONDS);
    return true;
}

bool database_open(struct database *database, const char *directory)
{
    *database = (struct database){.directory = -1};
    snprintf(database->path, sizeof database->path, "%s/" STORE_FILE_NAME, directory);
    struct stat file;
    if (!lock_directory(database, directory) || !make_private_file(database, &file) ||
        !open_connection(database))
        return false;
    database->device = file.st_dev;
    database->inode = file.st_ino;
    check_header(database, file.st_size);
    if (sqlite3_db_readonly(database->connection, "main"))
        database_fail(database, "the store is read-only");
    if (database_ok(database))
        set_damaged_wal_aside(database);
    int version = check_contents(database, file.st_size);
    if (!database_ok(database))
        return false;
    restrict_modes(database);
    if (version == 0)
        database_execute(database, "PRAGMA page_size = 4096; PRAGMA auto_vacuum = INCREMENTAL");
    use_wal(database);
    /* In WAL mode, NORMAL can lose the last commits to a loss of power, but never the store. */
    database_execute(database, "PRAGMA synchronous = NORMAL;"
                               "PRAGMA secure_delete = OFF; PRAGMA temp_store = MEMORY;"
                               "PRAGMA cache_size = -16384");
    migrate(database, version);
    execute_on_tables(database, schema_probe);
    return database_ok(database);
}

static void close_connection(struct database *database, bool tidy)
{
    VEC_EACH (statement, &database->statements)
        sqlite3_finalize(statement->prepared);
    VEC_FREE(&database->statements);
    if (tidy && database->connection)
        sqlite3_db_config(database->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    sqlite3_close(database->connection);
    database->connection = NULL;
}

void database_close(struct database *database, bool tidy)
{
    close_connection(database, tidy);
    if (database->directory >= 0)
        close(database->directory);
    database->directory = -1;
}

bool database_set_aside(struct database *database, char name[NAME_SIZE])
{
    close_connection(database, false);
    restrict_modes(database);
    char middle[NAME_SIZE];
    bool has_name = choose_name(database, middle);
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        char old[NAME_SIZE];
        name_file(old, "", suffixes[i]);
        name_file(name, middle, suffixes[i]);
        if (!has_name ||
            (renameat(database->directory, old, database->directory, name) != 0 && errno != ENOENT))
            return false;
    }
    return true;
}

uint64_t database_check_files(struct database *database)
{
    struct stat file;
    if (stat(database->path, &file) != 0 || file.st_dev != database->device ||
        file.st_ino != database->inode) {
        database_fail(database, "the store was removed or replaced");
        return 0;
    }
    uint64_t bytes = 0;
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        char name[NAME_SIZE];
        name_file(name, "", suffixes[i]);
        if (fstatat(database->directory, name, &file, 0) == 0)
            bytes += (uint64_t)file.st_size;
        else if (i == 0)
            database_fail(database, "the store's WAL was removed");
    }
    return bytes;
}
