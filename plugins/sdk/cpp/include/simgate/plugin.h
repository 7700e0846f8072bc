// All that a plugin needs: derive from simgate::Model and return simgate::serve(model) from main().
#pragma once

#include "simgate/model.h"
#include "simgate/session.h"
