/* The patch and its samples, and the places that the table writes to. */
#include <errno.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "ipc/paths.h"
#include "launcher/commands/doctor.h"
#include "loader/decode.h"
#include "scene/patch/patch.h"
#include "scene/state.h"

#define DEMO_PATCH "demo/demo.rtp"
#define MIB (UINT64_C(1) << 20)
#define LEAST_STATE_BYTES (64 * MIB)
/* Decoded stereo at 48 kHz takes 22 MiB a minute. */
#define LEAST_SHARED_BYTES (256 * MIB)

static void check_library_folder(struct doctor *doctor, const char *path)
{
	g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
	if (!folder)
		doctor_report(
			doctor, VERDICT_WARNING,
			"Mount or create it, let this user read it, or take it out of `library`.",
			"%s: %s", path, g_strerror(errno));
}

static void check_samples(struct doctor *doctor, const char *path, const struct scene *scene,
			  bool is_demo)
{
	struct locator *locator = locator_create(doctor->settings);
	g_autoptr(GPtrArray) requests = asset_requests(scene);
	g_autoptr(GHashTable) assets = asset_table_create();
	for (size_t i = 0; i < requests->len; i++) {
		const struct asset_request *request = requests->pdata[i];
		g_hash_table_replace(assets, g_strdup(request->key),
				     asset_locate(locator, request));
	}
	locator_destroy(locator);
	g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
	asset_table_warn(assets, scene, warnings);
	for (size_t i = 0; i < warnings->len; i++)
		doctor_report(doctor, VERDICT_WARNING,
			      is_demo ? "Install sonic-pi-samples and timgm6mb-soundfont."
				      : "Put the file beside the patch, or list its folder under "
					"`library`.",
			      "%s", (char *)warnings->pdata[i]);
	if (warnings->len == 0)
		doctor_report(doctor, VERDICT_OK, NULL, "every sample of %s is there", path);
}

static void check_patch(struct doctor *doctor)
{
	g_autoptr(GError) error = NULL;
	g_autofree char *demo = paths_data(DEMO_PATCH);
	g_autofree char *state = paths_state(STATE_FILE);
	const char *asked = settings_text(doctor->settings, "start_with");
	const char *fallback = settings_text(doctor->settings, "patch");
	const char *path = asked[0] ? asked : fallback[0] ? fallback : demo;
	bool has_scene = doctor->settings == doctor->table_settings ||
			 (!asked[0] && g_file_test(state, G_FILE_TEST_EXISTS));
	struct scene *scene = patch_read(path, &error);
	if (scene)
		check_samples(doctor, path, scene, path == demo);
	else
		doctor_report(doctor, has_scene ? VERDICT_WARNING : VERDICT_FAILURE,
			      path == demo ? "Install Tactus again."
					   : "Restore the file, or name another patch.",
			      "%s", error->message);
	scene_destroy(scene);
}

void doctor_check_library(struct doctor *doctor)
{
	g_auto(GStrv) folders = settings_list(doctor->settings, "library");
	for (char **folder = folders; *folder; folder++)
		check_library_folder(doctor, *folder);
	check_patch(doctor);
}

void doctor_check_runtime_folder(struct doctor *doctor)
{
	g_autoptr(GError) error = NULL;
	g_autofree char *folder = paths_runtime(NULL);
	if (paths_prepare_runtime(&error))
		doctor_report(doctor, VERDICT_OK, NULL, "%s is this user's own", folder);
	else
		doctor_report(
			doctor, VERDICT_FAILURE,
			"Log in as this user rather than with su, or set XDG_RUNTIME_DIR to a "
			"folder of theirs.",
			"%s", error->message);
}

/* Returns 0 or an errno. */
static int try_to_write(const char *folder, uint64_t *free_bytes)
{
	g_autofree char *trial = g_build_filename(folder, "tactus-doctor-XXXXXX", NULL);
	int fd = g_mkdir_with_parents(folder, 0700) < 0 ? -1 : g_mkstemp(trial);
	if (fd < 0)
		return errno;
	struct statvfs space = {0};
	int result = fstatvfs(fd, &space) < 0 ? errno : 0;
	/* A tmpfs without a size limit reports no blocks at all. */
	*free_bytes = space.f_blocks ? (uint64_t)space.f_bavail * space.f_frsize : UINT64_MAX;
	close(fd);
	unlink(trial);
	return result;
}

static void check_room(struct doctor *doctor, const char *folder, uint64_t least_bytes,
		       const char *risk, const char *mend)
{
	uint64_t free_bytes = 0;
	int result = try_to_write(folder, &free_bytes);
	g_autofree char *size = g_format_size_full(free_bytes, G_FORMAT_SIZE_IEC_UNITS);
	if (result != 0)
		doctor_report(doctor, VERDICT_WARNING, mend, "%s: %s, so %s", folder,
			      g_strerror(result), risk);
	else if (free_bytes < least_bytes)
		doctor_report(doctor, VERDICT_WARNING, mend, "%s has only %s free, so %s", folder,
			      size, risk);
	else
		doctor_report(doctor, VERDICT_OK, NULL, "%s has %s free", folder, size);
}

void doctor_check_state_folder(struct doctor *doctor)
{
	g_autofree char *folder = paths_state(NULL);
	check_room(doctor, folder, LEAST_STATE_BYTES, "edits may not outlive the table",
		   "Make room there and let this user write, or set XDG_STATE_HOME to another "
		   "folder.");
}

void doctor_check_shared_memory(struct doctor *doctor)
{
	check_room(doctor, "/dev/shm", LEAST_SHARED_BYTES, "samples may stay silent",
		   "Run `mount -o remount,rw,size=2G /dev/shm` as root, and put the size in "
		   "/etc/fstab.");
}
