#include "launcher/prometheus.h"

#include <glib.h>
#include <stdbool.h>
#include <string.h>

#include "model/number.h"

/* The format wants the samples of one metric together and each series once, so they are gathered
 * before they are printed. */
struct metrics {
	GTree *families; /* name -> GString of its lines */
	GHashTable *series; /* a set of names with their labels */
};

static const struct {
	const char *name;
	const char *type;
	const char *help;
} known_metrics[] = {
	{"tactus_up", "gauge", "Whether a table answers."},
	{"tactus_healthy", "gauge", "Whether every service is running and reports no problem."},
	{"tactus_service_up", "gauge", "Whether the service is doing its job."},
	{"tactus_service_problem", "gauge", "Whether the service reports a problem."},
	{"tactus_service_restarts_total", "counter", "Restarts since the table started."},
};

static GString *begin_family(const char *name)
{
	const char *type = "untyped";
	const char *help = "As in tactus status --json.";
	for (size_t i = 0; i < G_N_ELEMENTS(known_metrics); i++) {
		if (strcmp(name, known_metrics[i].name) == 0) {
			type = known_metrics[i].type;
			help = known_metrics[i].help;
		}
	}
	GString *lines = g_string_new(NULL);
	g_string_printf(lines, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
	return lines;
}

static void add_sample(struct metrics *metrics, const char *name, const char *labels, double value)
{
	g_autofree char *series = g_strdup_printf(labels[0] ? "%s{%s}" : "%s%s", name, labels);
	if (!g_hash_table_add(metrics->series, g_strdup(series)))
		return;
	if (!g_tree_lookup(metrics->families, name))
		g_tree_insert(metrics->families, g_strdup(name), begin_family(name));
	g_string_append_printf(g_tree_lookup(metrics->families, name), "%s %s\n", series,
			       number_format(value).text);
}

static char *format_label(const char *name, const char *value)
{
	GString *label = g_string_new(value);
	g_string_replace(label, "\\", "\\\\", 0);
	g_string_replace(label, "\"", "\\\"", 0);
	g_string_replace(label, "\n", "\\n", 0);
	g_string_prepend(g_string_prepend(label, "=\""), name);
	return g_string_free(g_string_append_c(label, '"'), false);
}

static const char *name_of(json_object *item)
{
	json_object *name = NULL;
	return json_object_object_get_ex(item, "name", &name) ? json_object_get_string(name) : NULL;
}

static void add_value(struct metrics *metrics, const char *name, const char *item,
		      json_object *value);

static void add_member(struct metrics *metrics, const char *name, const char *item, const char *key,
		       json_object *value)
{
	g_autofree char *longer = g_strconcat(name, "_", key, NULL);
	add_value(metrics, g_strcanon(longer, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_'), item,
		  value);
}

/* Keys lengthen the name. The way through arrays, by name or else by index, is the label `item`. */
static void add_value(struct metrics *metrics, const char *name, const char *item,
		      json_object *value)
{
	if (json_object_is_type(value, json_type_object)) {
		json_object_iter member;
		json_object_object_foreachC(value, member)
			add_member(metrics, name, item, member.key, member.val);
	} else if (json_object_is_type(value, json_type_array)) {
		for (size_t i = 0; i < json_object_array_length(value); i++) {
			json_object *each = json_object_array_get_idx(value, i);
			struct number_text index = number_format((double)i);
			g_autofree char *inner =
				g_strconcat(item, item[0] ? "." : "",
					    name_of(each) ? name_of(each) : index.text, NULL);
			add_value(metrics, name, inner, each);
		}
	} else if (value && !json_object_is_type(value, json_type_string)) {
		g_autofree char *label = format_label("item", item);
		add_sample(metrics, name, item[0] ? label : "", json_object_get_double(value));
	}
}

static void add_services(struct metrics *metrics, json_object *status, json_object *services)
{
	for (size_t i = 0; i < json_object_array_length(services); i++) {
		json_object *service = json_object_array_get_idx(services, i);
		if (!name_of(service))
			continue;
		const char *state =
			json_object_get_string(json_object_object_get(service, "state"));
		json_object *report = json_object_object_get(status, name_of(service));
		g_autofree char *label = format_label("service", name_of(service));
		add_sample(metrics, "tactus_service_up", label, g_strcmp0(state, "running") == 0);
		add_sample(metrics, "tactus_service_problem", label,
			   json_object_object_get_ex(report, "problem", NULL));
		add_sample(metrics, "tactus_service_restarts_total", label,
			   json_object_get_double(json_object_object_get(service, "restarts")));
	}
}

static void add_status(struct metrics *metrics, json_object *status)
{
	json_object_iter member;
	json_object_object_foreachC(status, member)
	{
		if (strcmp(member.key, "services") == 0 &&
		    json_object_is_type(member.val, json_type_array))
			add_services(metrics, status, member.val);
		else
			add_member(metrics, "tactus", "", member.key, member.val);
	}
}

static int compare_names(const void *a, const void *b, void *unused)
{
	return strcmp(a, b);
}

static void free_lines(void *lines)
{
	g_string_free(lines, true);
}

static gboolean append_family(void *name, void *lines, void *text)
{
	g_string_append(text, ((GString *)lines)->str);
	return false;
}

char *prometheus_format(json_object *status)
{
	g_autoptr(GTree) families = g_tree_new_full(compare_names, NULL, g_free, free_lines);
	g_autoptr(GHashTable) series = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	struct metrics metrics = {families, series};
	add_sample(&metrics, "tactus_up", "", status != NULL);
	if (json_object_is_type(status, json_type_object))
		add_status(&metrics, status);
	else
		add_sample(&metrics, "tactus_healthy", "", 0);
	GString *text = g_string_new(NULL);
	g_tree_foreach(families, append_family, text);
	return g_string_free(text, false);
}
