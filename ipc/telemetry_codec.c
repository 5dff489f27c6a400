#include "ipc/telemetry_codec.h"

#include <math.h>

#include "ipc/clock.h"

/* Points travel as little-endian 16-bit integers, with room for four times full scale. */
#define POINT_SCALE 8192.0F
#define MOST_POINTS (TRACE_POINTS / 2)

void beat_pack(struct pack *pack, const struct beat_anchor *anchor)
{
	int64_t now_ns = clock_now_ns();
	pack_number(pack, "beat", beat_anchor_at(anchor, now_ns));
	pack_int(pack, "time_ns", now_ns);
	pack_number(pack, "bpm", anchor->bpm);
	pack_int(pack, "rate", anchor->rate);
}

bool beat_unpack(const struct message *message, struct beat_anchor *anchor)
{
	int64_t time_ns = unpack_int(message->body, "time_ns", -1);
	if (time_ns < 0 || time_ns > message->time_ns)
		return false;
	*anchor = (struct beat_anchor){
		.beat = unpack_number(message->body, "beat", NAN),
		.bpm = unpack_number(message->body, "bpm", 0),
		.time_ns = time_ns + message->lag_ns,
		.rate = (uint32_t)unpack_int(message->body, "rate", 0),
	};
	return fabs(anchor->beat) < 1e12 && anchor->bpm > 0 && anchor->bpm < 1e4 &&
	       anchor->rate > 0;
}

static void pack_points(struct pack *pack, const struct trace *trace, uint64_t *sent)
{
	int16_t points[MOST_POINTS];
	uint64_t written = atomic_load_explicit(&trace->written, memory_order_acquire);
	size_t count = MIN(written >= *sent ? written - *sent : written, MOST_POINTS);
	for (size_t i = 0; i < count; i++) {
		float point = trace->points[(written - count + i) % TRACE_POINTS] * POINT_SCALE;
		points[i] =
			GINT16_TO_LE((int16_t)lrintf(fminf(fmaxf(point, INT16_MIN), INT16_MAX)));
	}
	*sent = written;
	pack_bytes(pack, "points", points, count * sizeof(points[0]));
}

static void pack_meters(struct pack *pack, const struct trace *trace)
{
	size_t count = TRACE_METERS;
	while (count > 0 && trace->meters[count - 1] == 0)
		count--;
	pack_array(pack, "meters");
	for (size_t i = 0; i < count; i++)
		pack_number(pack, NULL, trace->meters[i]);
	pack_end(pack);
}

void traces_pack(struct pack *pack, const struct telemetry *telemetry,
		 uint64_t sent[TELEMETRY_TRACES])
{
	pack_array(pack, "traces");
	for (size_t slot = 0; slot < TELEMETRY_TRACES; slot++) {
		const struct trace *trace = &telemetry->traces[slot];
		int32_t id = trace->id;
		if (id == INT32_MIN)
			continue;
		pack_map(pack, NULL);
		pack_int(pack, "slot", (int64_t)slot);
		pack_int(pack, "id", id);
		pack_number(pack, "progress", trace->progress);
		pack_points(pack, trace, &sent[slot]);
		pack_meters(pack, trace);
		pack_end(pack);
	}
	pack_end(pack);
}

static float unpack_float(const msgpack_object *map, const char *key)
{
	double value = unpack_number(map, key, 0);
	return (float)CLAMP(value, -1e9, 1e9);
}

static void unpack_trace(const msgpack_object *map, struct trace *trace)
{
	int32_t id = (int32_t)unpack_int(map, "id", INT32_MIN);
	uint64_t written = id == trace->id ? trace->written : 0;
	size_t size = 0;
	const uint8_t *bytes = unpack_bytes(map, "points", &size);
	for (size_t i = 0; i < MIN(size / 2, MOST_POINTS); i++)
		trace->points[written++ % TRACE_POINTS] =
			(float)(int16_t)(bytes[2 * i] | bytes[2 * i + 1] << 8) / POINT_SCALE;
	for (size_t i = 0; i < TRACE_METERS; i++)
		trace->meters[i] = unpack_float(unpack_item(unpack_field(map, "meters"), i), NULL);
	trace->progress = unpack_float(map, "progress");
	trace->written = written;
	trace->id = id;
}

void traces_unpack(const msgpack_object *map, struct telemetry *telemetry)
{
	bool present[TELEMETRY_TRACES] = {0};
	const msgpack_object *traces = unpack_field(map, "traces");
	for (size_t i = 0; i < unpack_count(traces); i++) {
		int64_t slot = unpack_int(unpack_item(traces, i), "slot", -1);
		if (slot < 0 || slot >= TELEMETRY_TRACES)
			continue;
		unpack_trace(unpack_item(traces, i), &telemetry->traces[slot]);
		present[slot] = true;
	}
	for (size_t slot = 0; slot < TELEMETRY_TRACES; slot++) {
		if (!present[slot])
			telemetry->traces[slot].id = INT32_MIN;
	}
}
