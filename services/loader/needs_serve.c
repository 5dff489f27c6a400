#include "loader/needs_serve.h"

#include <stdlib.h>
#include <unistd.h>

#include "ipc/locate.h"
#include "ipc/needs.h"
#include "loader/bank/bank_file.h"
#include "loader/bank/kit_write.h"

/* Appends the owned, absolute path of every further file that the instrument at `path` needs, for
 * any of its presets. Saving packs them with their relative layout. A format that refers to other
 * files lists them here; one that is a single file adds nothing. */
static bool list_files(struct locator *locator, const char *path, GPtrArray *files, GError **error)
{
	if (bank_file_stands_alone(path))
		return true;
	struct draft *draft = bank_file_read(locator, path, (struct program_choice){""}, error);
	if (!draft)
		return false;
	for (size_t i = 0; i < draft->files->len; i++)
		g_ptr_array_add(files, g_strdup(draft->files->pdata[i]));
	draft_destroy(draft);
	return true;
}

int needs_serve(void)
{
	g_autoptr(GPtrArray) question = needs_receive(STDIN_FILENO);
	if (!question || question->len < 2)
		return EXIT_FAILURE;
	struct settings *settings = settings_parse(question->pdata[1]);
	struct locator *locator = locator_create(settings);
	g_autoptr(GError) error = NULL;
	g_autoptr(GPtrArray) answer = g_ptr_array_new_with_free_func(g_free);
	bool done = question->len > 2
			    ? preset_save(locator, question->pdata[0], question->pdata[2], &error)
			    : list_files(locator, question->pdata[0], answer, &error);
	if (!done) {
		g_ptr_array_set_size(answer, 0);
		g_ptr_array_add(answer, g_strdup_printf("%c%s", NEEDS_PROBLEM, error->message));
	}
	needs_send(STDIN_FILENO, answer);
	locator_destroy(locator);
	settings_destroy(settings);
	return EXIT_SUCCESS;
}
