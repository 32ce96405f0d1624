/*
 * The writer's connection to the store: the directory's lock, the file's checks and migrations, and
 * statements with their values.
 *
 * The first failure is remembered, and every later statement does nothing, so callers check once,
 * after a commit. A file is written only once it is known to be a store that this version reads.
 */
#ifndef AGENT_DAEMON_STORE_DATABASE_H
#define AGENT_DAEMON_STORE_DATABASE_H

#include "agent/daemon/store/status.h"

#include <sqlite3.h>
#include <sys/types.h>

struct statement {
    const char *sql;
    sqlite3_stmt *prepared;
};

struct database {
    char path[STORE_PATH_SIZE];
    int directory; /* holds the lock, or is -1 */
    dev_t device;
    ino_t inode;
    sqlite3 *connection;
    VEC(struct statement) statements;

    char problem[STORE_PROBLEM_SIZE]; /* empty until something fails */
    bool damaged;
    char damaged_wal[NAME_SIZE]; /* the new name of one that database_open() has set aside */
};

/* A value for a statement. The zero value is SQL's NULL, and so is an empty text. */
struct value {
    bool is_number;
    int64_t number;
    const char *text;
};

#define NUMBER(n) ((struct value){true, (int64_t)(n), NULL})
#define NUMBER_IF(condition, n) ((struct value){(condition), (int64_t)(n), NULL})
#define TEXT(t) ((struct value){false, 0, (t)})
#define VALUES(...) (const struct value[]){__VA_ARGS__}, COUNT_OF(((struct value[]){__VA_ARGS__}))
#define NO_VALUES NULL, 0

/* Locks the directory, and opens or creates its store. database_close() follows in any case. */
bool database_open(struct database *database, const char *directory);
/* Rolls back what is not committed. `tidy` folds the WAL into the file. */
void database_close(struct database *database, bool tidy);
/* Closes a damaged store and renames its files. Returns the new name in `name`. */
bool database_set_aside(struct database *database, char name[NAME_SIZE]);

void database_fail(struct database *database, const char *format, ...) PRINTF_LIKE(2, 3);
void database_fail_as_damaged(struct database *database, const char *cause);

static inline bool database_ok(const struct database *database)
{
    return *database->problem == '\0';
}

/* Fails if the file has been removed or replaced. Returns the size of all of the store's files. */
uint64_t database_check_files(struct database *database);

/*
 * `sql` must be a constant, as its address finds the prepared statement. A query is read with
 * database_next_row() until that is false, or is left early with database_end_query().
 */
sqlite3_stmt *database_query(struct database *database, const char *sql, const struct value *values,
                             size_t count);
bool database_next_row(struct database *database, sqlite3_stmt *query);
void database_end_query(sqlite3_stmt *query);
/* The first column of the last row, or 0. */
int64_t database_number(struct database *database, const char *sql, const struct value *values,
                        size_t count);
/* Writes within a transaction, which it begins if need be. Returns how many rows it changed. */
int64_t database_write(struct database *database, const char *sql, const struct value *values,
                       size_t count);
void database_begin(struct database *database);
bool database_has_changes(const struct database *database);
bool database_commit(struct database *database);
/* For statements that are not constants, or are several. */
void database_execute(struct database *database, const char *sql);

/* "" for NULL. */
const char *column_text(sqlite3_stmt *query, int column);

#endif
