/* The loader's end of ipc/needs.h. */
#pragma once

/* Answers one question on standard input, and returns the exit status. */
int needs_serve(void);
