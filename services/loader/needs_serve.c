#include "loader/needs_serve.h"

#include <stdlib.h>
#include <unistd.h>

#include "ipc/locate.h"
#include "ipc/needs.h"

/* Appends the owned, absolute path of every further file that the instrument at `path` needs, for
 * any of its presets. Saving packs them with their relative layout. A format that refers to other
 * files lists them here; one that is a single file adds nothing. */
static bool list_files(struct locator *locator, const char *path, GPtrArray *files, GError **error)
{
	return true;
}

int needs_serve(void)
{
	g_autoptr(GPtrArray) question = needs_receive(STDIN_FILENO);
	if (!question || question->len != 2)
		return EXIT_FAILURE;
	struct settings *settings = settings_parse(question->pdata[1]);
	struct locator *locator = locator_create(settings);
	g_autoptr(GError) error = NULL;
	g_autoptr(GPtrArray) answer = g_ptr_array_new_with_free_func(g_free);
	if (!list_files(locator, question->pdata[0], answer, &error)) {
		g_ptr_array_set_size(answer, 0);
		g_ptr_array_add(answer, g_strdup_printf("%c%s", NEEDS_PROBLEM, error->message));
	}
	needs_send(STDIN_FILENO, answer);
	locator_destroy(locator);
	settings_destroy(settings);
	return EXIT_SUCCESS;
}
