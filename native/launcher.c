// Installed as `ergofly` on x86-64: starts the build beside it that has the widest vectors that this processor can run.
// ERGOFLY_ISA=x86-64-v2 or x86-64-v3 asks for a narrower one.
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

// The compiler's test also asks whether the kernel saves the wide registers.
static int supported_level(void) {
  if (__builtin_cpu_supports("x86-64-v4")) return 4;
  if (__builtin_cpu_supports("x86-64-v3")) return 3;
  return __builtin_cpu_supports("x86-64-v2") ? 2 : 1;
}

int main(int argc, char **argv) {
  (void)argc;
  int level = supported_level(), wanted;
  const char *isa = getenv("ERGOFLY_ISA");
  if (isa && sscanf(isa, "x86-64-v%1d", &wanted) == 1 && wanted >= 2 && wanted < level) level = wanted;
  if (level < 2) {
    fputs("Ergofly needs an x86-64-v2 processor, which is one with SSE4.2. In a virtual machine, pass the host's model through.\n", stderr);
    return 1;
  }

  char own[PATH_MAX] = "", path[PATH_MAX + 16];
  if (readlink("/proc/self/exe", own, sizeof own - 1) < 0) {
    perror("/proc/self/exe");
    return 1;
  }
  snprintf(path, sizeof path, "%s-x86-64-v%d", own, level);
  execv(path, argv);
  perror(path);
  return 1;
}
