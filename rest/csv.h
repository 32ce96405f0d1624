/*
 * JSON objects as lines of CSV, by RFC 4180. Null is an empty field, and an array of addresses is
 * one field with spaces. Each function takes its object over, and returns false if that is NULL.
 */
#ifndef REST_CSV_H
#define REST_CSV_H

#include "rest/json.h"

bool csv_write_header(FILE *out, json_t *row);
bool csv_write_row(FILE *out, json_t *row);

#endif
