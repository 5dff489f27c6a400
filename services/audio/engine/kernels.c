#include "audio/engine/kernels.h"

#include <string.h>

extern const struct kernels kernels_baseline, kernels_avx2, kernels_avx512;

static const struct kernels *supported(size_t index)
{
	const struct kernels *found[3];
	size_t count = 0;
#if defined(__x86_64__)
	bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
	if (avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
	    __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
		found[count++] = &kernels_avx512;
	if (avx2)
		found[count++] = &kernels_avx2;
#endif
	found[count++] = &kernels_baseline;
	return index < count ? found[index] : NULL;
}

const char *engine_isas(size_t index)
{
	return supported(index) ? supported(index)->isa : NULL;
}

const struct kernels *kernels_find(const char *isa)
{
	for (size_t i = 0; isa && supported(i); i++) {
		if (strcmp(supported(i)->isa, isa) == 0)
			return supported(i);
	}
	return supported(0);
}
