/* An offline command takes most of its memory at once, and a page fault for every 4 kB of it costs
 * more than many seconds of sound do. */
#pragma once

/* Asks that what the main thread allocates from now on lie in huge pages. Where the allocator or
 * the kernel declines, nothing changes. */
void heap_use_huge_pages(void);
