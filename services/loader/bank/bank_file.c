#include "loader/bank/bank_file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "ipc/text.h"
#include "model/error.h"

#define MAX_TEXT_BYTES (32 << 20)
#define RIFF_HEADER_BYTES 12

struct format {
	const char *name;
	const char *riff_type;
	const char *suffixes[2];
	const char *telltale; /* a pattern that its text has */
	bool (*read_file)(struct draft *draft, const char *path, GError **error);
	bool (*read_text)(struct draft *draft, const char *text, const char *path, GError **error);
};

static const struct format formats[] = {
	{"sf2", "sfbk", {".sf2", ".sf3"}, .read_file = sf2_read},
	{"gig", "DLS ", {".gig"}, .read_file = gig_read},
	{"sfz", NULL, {".sfz"}, "<region>", .read_text = sfz_read},
	{"hydrogen", NULL, {".xml"}, "<drumkit_info", .read_text = hydrogen_read},
	{"kit",
	 NULL,
	 {".yaml", ".yml"},
	 "\\b(instruments|channels)\"?\\s*:",
	 .read_text = kit_or_preset_read},
};

/* Below each XDG data folder, the first that is there. */
static const char *const general_midi_banks[] = {
	"sounds/sf2/default-GM.sf2",
	"soundfonts/default.sf2",
	"sounds/sf2/TimGM6mb.sf2",
	"sounds/sf2/FluidR3_GM.sf2",
};

/* Sets *format only for a RIFF file of a known type, which must be as long as it says. */
static bool identify_riff(const char *path, const struct format **format, GError **error)
{
	struct stat status;
	if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
		return fail(error, "it is not a file");
	FILE *file = fopen(path, "rbe");
	if (!file)
		return fail(error, "%s", g_strerror(errno));
	char header[RIFF_HEADER_BYTES] = {0};
	bool is_riff =
		fread(header, sizeof(header), 1, file) == 1 && memcmp(header, "RIFF", 4) == 0;
	(void)fclose(file);
	for (size_t i = 0; is_riff && i < G_N_ELEMENTS(formats); i++) {
		if (formats[i].riff_type && memcmp(header + 8, formats[i].riff_type, 4) == 0)
			*format = &formats[i];
	}
	uint32_t size = 0;
	memcpy(&size, header + 4, sizeof(size));
	if (*format && (int64_t)GUINT32_FROM_LE(size) + 8 > status.st_size)
		return fail(error, "it is cut short: it has %jd of its %jd bytes",
			    (intmax_t)status.st_size, (intmax_t)GUINT32_FROM_LE(size) + 8);
	return true;
}

static const struct format *identify_by_name(const char *path)
{
	g_autofree char *lower = g_ascii_strdown(path, -1);
	for (size_t i = 0; i < G_N_ELEMENTS(formats) * 2; i++) {
		const char *suffix = formats[i / 2].suffixes[i % 2];
		if (suffix && g_str_has_suffix(lower, suffix))
			return &formats[i / 2];
	}
	return NULL;
}

bool bank_file_stands_alone(const char *path)
{
	const struct format *format = identify_by_name(path);
	return format && format->read_file;
}

static const struct format *identify_by_text(const char *text)
{
	for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
		if (formats[i].telltale && g_regex_match_simple(formats[i].telltale, text, 0, 0))
			return &formats[i];
	}
	return NULL;
}

static bool read_any(struct draft *draft, const char *path, bool may_be_kit, GError **error)
{
	const struct format *format = NULL;
	if (!identify_riff(path, &format, error))
		return false;
	g_ptr_array_add(draft->files, g_strdup(path));
	if (format) {
		draft->format = format->name;
		return format->read_file(draft, path, error);
	}
	format = identify_by_name(path);
	if (format && format->read_file)
		return fail(error, "it does not begin as a%s file does; it may be damaged",
			    format->read_file == sf2_read ? "n SF2" : " GIG");
	g_autoptr(GBytes) bytes = text_read(path, MAX_TEXT_BYTES, format ? error : NULL);
	if (format && !bytes)
		return false;
	const char *text = bytes && g_bytes_get_size(bytes) ? g_bytes_get_data(bytes, NULL) : "";
	format = format ? format : identify_by_text(text);
	if (!format)
		return fail(error,
			    "it is not SF2, SFZ, GIG, a Hydrogen drumkit.xml, a kit or a preset");
	if (format->read_text == kit_or_preset_read && !may_be_kit)
		return fail(error, "it is a kit or a preset, not a bank");
	draft->format = format->name;
	return format->read_text(draft, text, path, error);
}

bool bank_file_read_regions(struct draft *draft, const char *path, GError **error)
{
	return read_any(draft, path, false, error);
}

struct draft *bank_file_read(struct locator *locator, const char *path,
			     struct program_choice choice, GError **error)
{
	struct draft *draft = draft_create(locator, choice);
	if (!read_any(draft, path, true, error))
		g_clear_pointer(&draft, draft_destroy);
	return draft;
}

static char *find_general_midi(const char *name, GPtrArray *problems)
{
	if (g_ascii_strcasecmp(name, catalog_type(TYPE_SAMPLEPLAY)->default_filename) != 0)
		return NULL;
	for (const char *const *folder = g_get_system_data_dirs(); *folder; folder++) {
		for (size_t i = 0; i < G_N_ELEMENTS(general_midi_banks); i++) {
			g_autofree char *path =
				g_build_filename(*folder, general_midi_banks[i], NULL);
			if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
				continue;
			g_ptr_array_add(
				problems,
				g_strdup_printf("bank \"%s\" not found beside the patch; the "
						"system's General MIDI bank, %s, plays instead",
						name, path));
			return g_steal_pointer(&path);
		}
	}
	return NULL;
}

char *bank_file_stand_in(struct locator *locator, const char *folder, const char *name,
			 GPtrArray *problems)
{
	g_autofree char *inside = g_strconcat(name, "/" LOCATE_KIT_FILE, NULL);
	char *path = locator_find(locator, folder, inside);
	return path ? path : find_general_midi(name, problems);
}

static bool read_asset(struct decoding *decoding, bool publish, GError **error)
{
	struct program_choice choice;
	choice.name = asset_bank_program(decoding->request, &choice.drums);
	struct draft *draft =
		bank_file_read(decoding->locator, decoding->asset->path, choice, error);
	bool done = draft && (!publish || draft_publish(draft, decoding, error));
	for (size_t i = 0; done && i < draft->problems->len; i++)
		g_ptr_array_add(decoding->asset->problems, g_strdup(draft->problems->pdata[i]));
	draft_destroy(draft);
	return done;
}

bool bank_file_survey(struct decoding *decoding, GError **error)
{
	return read_asset(decoding, false, error);
}

bool bank_file_decode(struct decoding *decoding, GError **error)
{
	return read_asset(decoding, true, error);
}
