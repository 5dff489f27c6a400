/* A survey of a folder stands until the time stamp of a folder in it changes. Checking those costs
 * too, so after each check or survey it rests in proportion: a small folder is always seen as it
 * is, and a huge one takes a fixed share of the time however many names are sought. */
#include "ipc/folder_index.h"

#include <dirent.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include "ipc/clock.h"
#include "ipc/text.h"

#define REST_FACTOR 10
#define LONGEST_REST_NS (30000 * NS_PER_MS)
/* Time stamps can be this coarse, so a younger one may hide a further change. */
#define STAMP_GRAIN_SECONDS 2
#define MAX_SURVEYS 4096
#define MAX_REMEMBERED_ENTRIES 4000000

struct visit {
	const char *path; /* from the root */
	int depth;
	struct timespec changed; /* zero if it could not be read */
};

struct survey {
	char *root;
	bool deep;
	size_t limit;
	GStringChunk *strings;
	GPtrArray *entries; /* owns them */
	GHashTable *by_name;
	GArray *visits;
	bool settled; /* every stamp was old enough to trust */
	int64_t rest_until_ns;
};

struct folder_index {
	GHashTable *surveys;
	size_t entry_count;
};

char *name_fold(const char *name)
{
	if (g_str_is_ascii(name))
		return g_strstrip(g_ascii_strdown(name, -1));
	g_autofree char *valid = text_decode_name(name);
	g_autofree char *lower = g_utf8_casefold(valid, -1);
	return g_strstrip(g_utf8_normalize(lower, -1, G_NORMALIZE_NFC));
}

static const char *keep_path(struct survey *survey, const char *folder, const char *name)
{
	g_autofree char *path = g_strconcat(folder, folder[0] ? "/" : "", name, NULL);
	return g_string_chunk_insert(survey->strings, path);
}

static void add_entry(struct survey *survey, const char *folder, const char *folded_folder,
		      const char *name)
{
	g_autofree char *folded_name = name_fold(name);
	struct folder_entry *entry = g_new(struct folder_entry, 1);
	entry->path = keep_path(survey, folder, name);
	entry->folded = keep_path(survey, folded_folder, folded_name);
	entry->next = g_hash_table_lookup(survey->by_name, folded_name);
	const char *key = entry->folded + strlen(entry->folded) - strlen(folded_name);
	g_hash_table_insert(survey->by_name, (char *)key, entry);
	g_ptr_array_add(survey->entries, entry);
}

static int type_of(DIR *folder, const struct dirent *item)
{
	struct stat status;
	if (item->d_type != DT_LNK && item->d_type != DT_UNKNOWN)
		return item->d_type;
	return fstatat(dirfd(folder), item->d_name, &status, 0) == 0 ? (int)IFTODT(status.st_mode)
								     : DT_UNKNOWN;
}

static void read_folder(struct survey *survey, DIR *folder, struct visit visit)
{
	g_autofree char *folded = name_fold(visit.path);
	for (const struct dirent *item;
	     survey->entries->len + survey->visits->len < survey->limit &&
	     (item = readdir(folder));) {
		int type = survey->deep ? type_of(folder, item) : DT_REG;
		if (type == DT_REG)
			add_entry(survey, visit.path, folded, item->d_name);
		if (type != DT_DIR || item->d_name[0] == '.' ||
		    visit.depth == FOLDER_INDEX_MAX_DEPTH)
			continue;
		struct visit below = {keep_path(survey, visit.path, item->d_name), visit.depth + 1};
		g_array_append_val(survey->visits, below);
	}
}

static bool stat_visit(const struct survey *survey, const struct visit *visit, struct stat *status)
{
	g_autofree char *path = g_build_filename(survey->root, visit->path, NULL);
	if (stat(path, status) == 0)
		return true;
	*status = (struct stat){0};
	return false;
}

static void pay_visit(struct survey *survey, struct visit *visit, GHashTable *entered)
{
	struct stat status;
	if (!stat_visit(survey, visit, &status))
		return;
	visit->changed = status.st_ctim;
	survey->settled &= ABS(time(NULL) - status.st_ctim.tv_sec) > STAMP_GRAIN_SECONDS;
	if (!g_hash_table_add(entered, g_strdup_printf("%ju %ju", (uintmax_t)status.st_dev,
						       (uintmax_t)status.st_ino)))
		return;
	g_autofree char *path = g_build_filename(survey->root, visit->path, NULL);
	DIR *folder = opendir(path);
	if (!folder)
		return;
	read_folder(survey, folder, *visit);
	closedir(folder);
}

static struct survey *survey_create(const char *root, bool deep, size_t limit)
{
	struct survey *survey = g_new(struct survey, 1);
	*survey = (struct survey){
		.root = g_strdup(root),
		.deep = deep,
		.limit = limit,
		.strings = g_string_chunk_new(4096),
		.entries = g_ptr_array_new_with_free_func(g_free),
		.by_name = g_hash_table_new(g_str_hash, g_str_equal),
		.visits = g_array_new(false, false, sizeof(struct visit)),
		.settled = true,
	};
	g_autoptr(GHashTable) entered =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	g_array_append_vals(survey->visits, &(struct visit){""}, 1);
	for (size_t i = 0; i < survey->visits->len; i++)
		pay_visit(survey, &g_array_index(survey->visits, struct visit, i), entered);
	return survey;
}

static void survey_destroy(void *data)
{
	struct survey *survey = data;
	g_array_unref(survey->visits);
	g_hash_table_unref(survey->by_name);
	g_ptr_array_unref(survey->entries);
	g_string_chunk_free(survey->strings);
	g_free(survey->root);
	g_free(survey);
}

static bool survey_stands(const struct survey *survey)
{
	for (size_t i = 0; survey->settled && i < survey->visits->len; i++) {
		const struct visit *visit = &g_array_index(survey->visits, struct visit, i);
		struct stat status;
		stat_visit(survey, visit, &status);
		if (status.st_ctim.tv_sec != visit->changed.tv_sec ||
		    status.st_ctim.tv_nsec != visit->changed.tv_nsec)
			return false;
	}
	return survey->settled;
}

static void remember(struct folder_index *index, const char *key, struct survey *survey)
{
	const struct survey *old = g_hash_table_lookup(index->surveys, key);
	index->entry_count -= old ? old->entries->len : 0;
	if (index->entry_count > MAX_REMEMBERED_ENTRIES ||
	    g_hash_table_size(index->surveys) > MAX_SURVEYS) {
		g_hash_table_remove_all(index->surveys);
		index->entry_count = 0;
	}
	index->entry_count += survey->entries->len;
	g_hash_table_replace(index->surveys, g_strdup(key), survey);
}

static const struct survey *current_survey(struct folder_index *index, const char *folder,
					   bool deep, size_t limit)
{
	g_autofree char *key = g_strdup_printf("%d %zu %s", deep, limit, folder);
	struct survey *survey = g_hash_table_lookup(index->surveys, key);
	int64_t start_ns = clock_now_ns();
	if (survey && start_ns < survey->rest_until_ns)
		return survey;
	if (!survey || !survey_stands(survey)) {
		survey = survey_create(folder, deep, limit);
		remember(index, key, survey);
	}
	int64_t end_ns = clock_now_ns();
	survey->rest_until_ns = end_ns + MIN(REST_FACTOR * (end_ns - start_ns), LONGEST_REST_NS);
	return survey;
}

const struct folder_entry *folder_index_within(struct folder_index *index, const char *folder,
					       const char *folded_name)
{
	return g_hash_table_lookup(
		current_survey(index, folder, false, MAX_REMEMBERED_ENTRIES)->by_name, folded_name);
}

const struct folder_entry *folder_index_below(struct folder_index *index, const char *folder,
					      const char *folded_name, size_t limit)
{
	return g_hash_table_lookup(current_survey(index, folder, true, limit)->by_name,
				   folded_name);
}

struct folder_index *folder_index_create(void)
{
	struct folder_index *index = g_new0(struct folder_index, 1);
	index->surveys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, survey_destroy);
	return index;
}

void folder_index_destroy(struct folder_index *index)
{
	g_hash_table_unref(index->surveys);
	g_free(index);
}
