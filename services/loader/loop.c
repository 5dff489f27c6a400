#include "loader/loop.h"

#include <math.h>
#include <string.h>

#include "loader/seam.h"
#include "loader/sound_file.h"
#include "loader/stretch.h"
#include "model/error.h"

/* Within half a cent the sample is left as it is. */
#define NEGLIGIBLE_STRETCH 3e-4

/* The sample as it is in the file, which every stretch starts from. The caller unrefs it. */
static bool open_plain(struct decoding *decoding, const char *name, struct shm_segment **segment,
		       struct sample *sample, GError **error)
{
	if (shm_store_open(decoding->store, name, &sample_format, SHM_READ, segment) == 0) {
		if (sample_view(*segment, sample) == 0)
			return true;
		shm_segment_unref(*segment);
	}
	if (!sound_file_decode(decoding->store, decoding->asset->path, segment, sample, error))
		return false;
	seam_close(sample);
	int result = shm_store_publish(decoding->store, *segment, name);
	if (result == 0)
		return true;
	shm_segment_unref(*segment);
	return fail(error, SHM_NO_ROOM ": %s", g_strerror(-result));
}

static double ratio_of(const char *options, const struct sample *sample)
{
	if (g_str_has_prefix(options, STRETCH_TO_SECONDS))
		return g_ascii_strtod(options + strlen(STRETCH_TO_SECONDS), NULL) * sample->rate /
		       (double)sample->frames;
	if (g_str_has_prefix(options, STRETCH_BY_RATIO))
		return g_ascii_strtod(options + strlen(STRETCH_BY_RATIO), NULL);
	return 1;
}

/* Returns whether the asset has got its segment. If not, the plain sample will do, with a warning.
 */
static bool add_stretched(struct decoding *decoding, const struct sample *plain, double ratio)
{
	g_autofree char *variant = g_strconcat("loop ", decoding->request->options, NULL);
	g_autofree char *name = decoding_segment_name(decoding->asset->path, variant);
	if (decoding_reuse(decoding, name, &sample_format))
		return true;
	g_autoptr(GError) error = NULL;
	struct shm_segment *segment = NULL;
	struct sample stretched;
	if (stretch_loop(decoding->store, plain, ratio, &segment, &stretched, &error)) {
		seam_close(&stretched);
		if (decoding_publish(decoding, name, segment, &error))
			return true;
	}
	g_ptr_array_add(
		decoding->asset->problems,
		g_strdup_printf("sample \"%s\" cannot be stretched, so its pitch follows the "
				"tempo: %s",
				decoding->request->file, error->message));
	return false;
}

bool loop_decode(struct decoding *decoding, GError **error)
{
	g_autofree char *name = decoding_segment_name(decoding->asset->path, "loop");
	struct shm_segment *segment = NULL;
	struct sample plain;
	if (!open_plain(decoding, name, &segment, &plain, error))
		return false;
	double ratio = ratio_of(decoding->request->options, &plain);
	if (fabs(ratio - 1) < NEGLIGIBLE_STRETCH || !add_stretched(decoding, &plain, ratio))
		g_ptr_array_add(decoding->asset->segments, g_strdup(name));
	shm_segment_unref(segment);
	return true;
}
