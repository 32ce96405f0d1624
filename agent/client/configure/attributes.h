/* Gives a new file the owner, mode, ACL and extended attributes of the one that it replaces. */
#ifndef AGENT_CLIENT_CONFIGURE_ATTRIBUTES_H
#define AGENT_CLIENT_CONFIGURE_ATTRIBUTES_H

/* Returns NULL, or with errno set what it could not do, as in "keep the mode of". */
const char *attributes_copy(int from, int to);

#endif
