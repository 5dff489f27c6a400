#include "launcher/offline/heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define MEBIBYTE (1 << 20)
/* Addresses only: a page is not there until it is used. */
#define RESERVED_BYTES (512 * MEBIBYTE)
/* Anything larger gets a mapping of its own, which goes back to the kernel when it is freed. */
#define LARGEST_IN_HEAP_BYTES (32 * MEBIBYTE)
#define USUAL_PAD_BYTES (MEBIBYTE / 8)

void heap_use_huge_pages(void)
{
#ifdef __GLIBC__
	char *start = sbrk(0);
	mallopt(M_MMAP_THRESHOLD, LARGEST_IN_HEAP_BYTES);
	mallopt(M_TRIM_THRESHOLD, 2 * RESERVED_BYTES);
	mallopt(M_TOP_PAD, RESERVED_BYTES);
	void *volatile growth = malloc(MEBIBYTE);
	free(growth);
	mallopt(M_TOP_PAD, USUAL_PAD_BYTES);
	start -= (uintptr_t)start % (uintptr_t)getpagesize();
	madvise(start, (size_t)((char *)sbrk(0) - start), MADV_HUGEPAGE);
#endif
}
