/* The scene.load command. A patch is read on another thread while the present one plays on. */
#pragma once

#include "scene/service.h"

/* `data` is the service. */
void load_begin(void *data, struct request *request);

/* The loader has published: a load that waits to report on its samples may now be answered. */
void load_check_assets(struct scene_service *service);
