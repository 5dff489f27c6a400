#pragma once

#include "ipc/locate.h"
