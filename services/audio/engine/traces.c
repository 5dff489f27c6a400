/* Shows each node's output in the telemetry. Audio thread. */
#include <string.h>

#include "audio/engine/core.h"

#define BLOCK_POINTS (BLOCK_FRAMES / TRACE_DECIMATION)

void engine_assign_traces(struct engine *engine)
{
	struct telemetry *telemetry = engine->config.telemetry;
	if (!telemetry)
		return;
	for (size_t i = 0; i < engine->schedule->node_count; i++)
		engine->schedule->nodes[i]->trace = NULL;
	engine->trace_count = 0;
	for (size_t i = 0; i < TELEMETRY_TRACES; i++) {
		struct node *node = engine->schedule->traced[i];
		struct trace *trace = &telemetry->traces[i];
		int32_t id = node ? node->id : NO_ID;
		if (node) {
			node->trace = trace;
			engine->trace_count = i + 1;
		}
		if (id == engine->traced_ids[i])
			continue;
		engine->traced_ids[i] = id;
		atomic_store_explicit(&trace->written, 0, memory_order_relaxed);
		atomic_store_explicit(&trace->id, id, memory_order_release);
	}
}

static void decimate(const struct signal *signal, float *restrict points)
{
	if (signal->channels == 0) {
		memset(points, 0, BLOCK_POINTS * sizeof(float));
		return;
	}
	const float *left = signal->samples[0];
	const float *right = signal_right(signal);
	for (size_t i = 0; i < BLOCK_POINTS; i++) {
		float sum = 0;
		for (size_t k = 0; k < TRACE_DECIMATION; k++)
			sum += left[i * TRACE_DECIMATION + k] + right[i * TRACE_DECIMATION + k];
		points[i] = sum * (0.5F / TRACE_DECIMATION);
	}
}

void engine_write_traces(struct engine *engine)
{
	for (size_t i = 0; i < engine->trace_count; i++) {
		const struct node *node = engine->schedule->traced[i];
		if (!node)
			continue;
		struct trace *trace = node->trace;
		uint64_t blocks =
			atomic_load_explicit(&trace->written, memory_order_relaxed) / BLOCK_POINTS;
		decimate(&node->out, &trace->points[blocks * BLOCK_POINTS % TRACE_POINTS]);
		atomic_store_explicit(&trace->progress, node->progress, memory_order_relaxed);
		atomic_store_explicit(&trace->written, (blocks + 1) * BLOCK_POINTS,
				      memory_order_release);
	}
}
