/* Takes the place of gig.c in a build without libgig. */
#include "loader/bank/bank_file.h"
#include "model/error.h"

bool gig_read(struct draft *draft, const char *path, GError **error)
{
	return fail(error, "this Tactus was built without libgig; build it with -Dgig=enabled");
}
