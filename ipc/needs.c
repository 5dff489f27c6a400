#include "ipc/needs.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ipc/child.h"
#include "model/error.h"

#define MAX_BYTES ((size_t)64 << 20)

void needs_send(int fd, const GPtrArray *texts)
{
	ssize_t count = 0;
	for (size_t i = 0; i < texts->len; i++) {
		const char *text = texts->pdata[i];
		size_t size = strlen(text) + 1;
		for (size_t done = 0; done < size && count >= 0; done += (size_t)count)
			count = TEMP_FAILURE_RETRY(
				send(fd, text + done, size - done, MSG_NOSIGNAL));
	}
	shutdown(fd, SHUT_WR);
}

GPtrArray *needs_receive(int fd)
{
	g_autoptr(GString) all = g_string_new(NULL);
	char chunk[4096];
	ssize_t count = 0;
	while (all->len < MAX_BYTES &&
	       (count = TEMP_FAILURE_RETRY(recv(fd, chunk, sizeof(chunk), 0))) > 0)
		g_string_append_len(all, chunk, count);
	if (count != 0)
		return NULL;
	GPtrArray *texts = g_ptr_array_new_with_free_func(g_free);
	for (size_t at = 0; at < all->len; at += strlen(all->str + at) + 1)
		g_ptr_array_add(texts, g_strdup(all->str + at));
	return texts;
}

static GPtrArray *converse(int fd, const char *path, const struct settings *settings,
			   const char *mix)
{
	struct timeval patience = {
		(time_t)ceil(settings_number(settings, "loader.timeout_seconds"))};
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience));
	g_autoptr(GPtrArray) question = g_ptr_array_new_with_free_func(g_free);
	g_ptr_array_add(question, g_strdup(path));
	g_ptr_array_add(question, settings_format(settings));
	if (mix)
		g_ptr_array_add(question, g_strdup(mix));
	needs_send(fd, question);
	return needs_receive(fd);
}

static bool reap(GPid pid, bool answered, GError **error)
{
	if (!answered)
		kill(pid, SIGKILL);
	int status = 0;
	TEMP_FAILURE_RETRY(waitpid(pid, &status, 0));
	g_autofree char *end = child_describe_end(status);
	return (answered && status == 0) ||
	       fail(error, "the process that read it %s", answered ? end : "did not answer");
}

static bool take_answer(const GPtrArray *answer, const char *path, GPtrArray *files, GError **error)
{
	g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
	g_hash_table_add(seen, (char *)path);
	for (size_t i = 0; i < answer->len; i++) {
		const char *text = answer->pdata[i];
		if (text[0] == NEEDS_PROBLEM)
			return fail(error, "%s", text + 1);
		g_autofree char *file = g_canonicalize_filename(text, "/");
		if (g_hash_table_contains(seen, file) || !g_file_test(file, G_FILE_TEST_IS_REGULAR))
			continue;
		g_hash_table_add(seen, file);
		g_ptr_array_add(files, g_steal_pointer(&file));
	}
	return true;
}

static bool ask(const char *path, const struct settings *settings, const char *mix,
		GPtrArray *files, GError **error)
{
	int ends[2];
	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0)
		return fail(error, "%s", g_strerror(errno));
	GPid pid = 0;
	bool started = child_spawn("tactus-loader", NEEDS_ARGUMENT, ends[1], &pid, error);
	close(ends[1]);
	g_autoptr(GPtrArray) answer = started ? converse(ends[0], path, settings, mix) : NULL;
	close(ends[0]);
	return started && reap(pid, answer != NULL, error) && answer &&
	       take_answer(answer, path, files, error);
}

bool needs_ask(const char *path, const struct settings *settings, GPtrArray *files, GError **error)
{
	return ask(path, settings, NULL, files, error);
}

bool needs_save_mix(const char *path, const struct settings *settings, const char *mix,
		    GError **error)
{
	g_autoptr(GPtrArray) none = g_ptr_array_new_with_free_func(g_free);
	return ask(path, settings, mix, none, error);
}
