#include "launcher/scene_print.h"

#include "ipc/scene_codec.h"
#include "launcher/cli.h"
#include "launcher/json_print.h"
#include "model/connect.h"

/* A patch's own text must not steer the terminal. */
static void print_line(GString *line)
{
	for (char *at = line->str; *at; at++) {
		if (g_ascii_iscntrl(*at))
			*at = ' ';
	}
	puts(g_strchomp(line->str));
}

static void append_connections(GString *line, const struct scene *scene, int32_t id)
{
	for (size_t i = connect_first_from(scene, id); i < scene->connections->len; i++) {
		const struct connection *connection = scene_connection(scene, i);
		if (connection->from != id)
			break;
		g_string_append(line,
				connection->kind == CONNECTION_AUDIO ? "  -> " : "  controls ");
		if (connection->to == OUTPUT_ID)
			g_string_append(line, "Output");
		else
			g_string_append_printf(line, "%d", connection->to);
		g_string_append_printf(line, "%s%s", connection->hard ? " (hard)" : "",
				       connection->muted ? " (muted)" : "");
	}
}

static void print_tangible(const struct scene *scene, const struct tangible *tangible)
{
	const struct subtype_spec *subtype = tangible_subtype(tangible);
	g_autoptr(GString) line = g_string_new(NULL);
	g_autoptr(GString) value = g_string_new(NULL);
	if (subtype->rotation != NO_PARAM)
		g_string_printf(value, "%s %g",
				tangible_spec(tangible)->params[subtype->rotation].name,
				tangible->params[subtype->rotation]);
	g_string_printf(line, "%5d  %-13s %-13s %-16s ", tangible->id, tangible_type_name(tangible),
			subtype->name, value->str);
	if (tangible->docked)
		g_string_append(line, "docked");
	else
		g_string_append_printf(line, "at %5.2f %5.2f", tangible->x, tangible->y);
	append_connections(line, scene, tangible->id);
	print_line(line);
}

void scene_print(const msgpack_object *packed, bool as_json)
{
	if (as_json) {
		json_print_msgpack(packed);
		return;
	}
	struct scene *scene = scene_unpack(packed);
	g_autoptr(GString) title = g_string_new(scene->name[0] ? scene->name : scene->path);
	for (size_t i = 0; i < scene->authors->len; i++)
		g_string_append_printf(title, "%s%s", i ? ", " : " by ",
				       (char *)scene->authors->pdata[i]);
	g_string_append_printf(title, ": %u tangibles, %u connections", scene->tangibles->len,
			       scene->connections->len);
	print_line(title);
	for (size_t i = 0; i < scene->tangibles->len; i++)
		print_tangible(scene, scene_at(scene, i));
	(void)fflush(stdout);
	cli_warn(scene->warnings);
	scene_destroy(scene);
}
