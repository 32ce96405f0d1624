/*
 * The lines for AgentX, history and the HTTP API that are more than a simple setting.
 * Private to core/config.
 */
#ifndef CORE_CONFIG_PROCESS_LINES_H
#define CORE_CONFIG_PROCESS_LINES_H

#include "core/config/setting.h"

#define DEFAULT_HISTORY_MIB 1024

bool parse_agentx(struct parser *parser);
bool parse_state_directory(struct parser *parser);
bool parse_history(struct parser *parser);
bool parse_rest_listen(struct parser *parser);
bool parse_token(struct parser *parser);
bool parse_cors_origin(struct parser *parser);

void print_agentx(struct printer *printer);
void print_history(struct printer *printer);
void print_rest_listen(struct printer *printer);
void print_token(struct printer *printer);
void print_cors_origins(struct printer *printer);

void finish_process(struct parser *parser);

#endif
