#include "loader/locate.h"
