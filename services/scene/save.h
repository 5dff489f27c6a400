/* The scene.save command. A copy of the scene is written on another thread while it plays on. */
#pragma once

#include "scene/service.h"

/* `data` is the service. The reply carries `warnings`. */
void save_begin(void *data, struct request *request);

/* Waits for the saves that have been asked for, so that stopping the table loses none. */
void save_finish_all(struct scene_service *service);
