/* The pw_filter itself: its ports, and the callback that hands each cycle to the player. */
#pragma once

#include <pipewire/pipewire.h>

#include "audio/player.h"

struct filter;

struct filter *filter_create(struct pw_core *core, struct player *player,
			     void (*on_change)(void *data), void *data);
void filter_destroy(struct filter *filter);

enum pw_filter_state filter_state(const struct filter *filter);

/* SPA_ID_INVALID until the daemon knows it. */
uint32_t filter_node_id(const struct filter *filter);

/* 0 withdraws the request. */
void filter_ask_quantum(struct filter *filter, int frames);
