// Exercises the C library and the system calls under it. The output must match qemu's.
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define SHOW(call) (errno = 0, result = (long)(call), printf(#call " = %ld, errno %d\n", result, errno))
static long result;

static int ascending(const void *a, const void *b) { return *(int *)a - *(int *)b; }

static void numbers(void) {
  for (double x = -3.5; x < 40; x += 4.37)
    printf("%a %a %a %.17g %a %Lg\n", sin(x), exp(x), log(fabs(x)), pow(2.5, x), cosf(x), x / 3.0L);
  int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
  for (int i = 0; i < 4; i++) {
    volatile double one = -1, three = 3;
    fesetround(modes[i]);
    volatile double third = one / three;
    fesetround(FE_TONEAREST);
    printf("%a\n", third);
  }
  int keys[500];
  for (int i = 0; i < 500; i++) keys[i] = rand() % 10000;
  qsort(keys, 500, sizeof *keys, ascending);
  printf("%d %d %lld %g\n", keys[0], keys[499], 1234567890123LL / keys[250], strtod("1e-310", 0));
}

static void memory(void) {
  unsigned sum = 0;
  char *block = 0;
  for (int size = 16; size < 3000000; size *= 3) {
    block = realloc(block, size);
    block[size - 1] = size;
    if (size > 16) sum = sum * 31 + block[size / 3 - 1];
  }
  free(block);
  int *pages = mmap(0, 3 * 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  pages[0] = pages[1024] = pages[2048] = 7;
  SHOW(madvise(pages + 1024, 4096, MADV_DONTNEED));
  pages = mremap(pages, 3 * 4096, 300 * 4096, MREMAP_MAYMOVE);
  printf("%u %d %d %d %d\n", sum, pages[0], pages[1024], pages[2048], pages[200000]);
  SHOW(munmap((char *)pages + 1, 4096));

  // Code that the program writes, runs, and rewrites.
  unsigned *code = mmap(0, 4096, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  for (int value = 5; value < 8; value++) {
    code[0] = 0x00000513 | value << 20;  // li a0, value
    code[1] = 0x00008067;                // ret
    __asm__ volatile("fence.i" ::: "memory");
    printf("%d\n", ((int (*)(void))code)());
  }
}

static void files(void) {
  char text[32] = {0};
  struct stat status;
  SHOW(mkdir("folder", 0755));
  SHOW(mkdir("folder", 0755));
  FILE *file = fopen("folder/a.txt", "w+");
  fprintf(file, "first line\nsecond line\n");
  fseek(file, 6, SEEK_SET);
  printf("%s", fgets(text, sizeof text, file));
  fclose(file);
  SHOW(rename("folder/a.txt", "folder/../b.txt"));
  SHOW(open("folder/a.txt", O_RDONLY));
  SHOW(open("b.txt", O_CREAT | O_EXCL | O_WRONLY, 0644));
  int descriptor = open("b.txt", O_RDWR | O_APPEND);
  SHOW(write(descriptor, "third\n", 6));
  SHOW(pread(descriptor, text, 5, 23));
  SHOW(lseek(descriptor, -3, SEEK_END));
  SHOW(lseek(descriptor, -300, SEEK_CUR));
  SHOW(ftruncate(descriptor, 10));
  SHOW(fstat(descriptor, &status) ? -1 : status.st_size);
  printf("%.5s %s\n", text, (char *)mmap(0, 4096, PROT_READ, MAP_PRIVATE, descriptor, 0));
  SHOW(write(descriptor, (void *)8, 1));
  SHOW(close(descriptor));
  SHOW(close(descriptor));
  close(creat("folder/c", 0644));
  DIR *folder = opendir("folder");
  for (struct dirent *entry; (entry = readdir(folder));)
    if (entry->d_name[0] != '.') puts(entry->d_name);
  SHOW(rmdir("folder"));
  SHOW(unlink("folder/c"));
  SHOW(stat("folder", &status) ? -1 : S_ISDIR(status.st_mode));
  SHOW(rmdir("folder"));
}

int main(int argc, char **argv) {
  static jmp_buf back;
  for (int i = 1; i < argc; i++) printf("[%s]\n", argv[i]);
  if (!setjmp(back)) longjmp(back, 1);
  numbers();
  memory();
  files();
  fputs("to stderr\n", stderr);
  return 3;
}
