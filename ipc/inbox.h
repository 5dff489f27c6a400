/* Internal to ipc/: delivers what arrives on one socket to the main loop. */
#pragma once

#include "ipc/message.h"

struct inbox;

/* The callee owns `msg`. */
typedef void inbox_fn(void *data, nng_msg *msg);

/* Takes the socket, and closes it when destroyed. */
struct inbox *inbox_create(nng_socket socket, bool from_other_hosts, inbox_fn *deliver, void *data);
void inbox_destroy(struct inbox *inbox);

/* Decodes `msg` and works out its age; logs and returns what message_decode() refuses. */
int inbox_decode(struct inbox *inbox, nng_msg *msg, struct message *message);
