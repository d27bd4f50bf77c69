// Preloaded into a server. Each sync takes the last byte off the file $SYNCS, and fails if that is an `x`.
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

int fsync(int file) {
  char verdict = '.';
  int plan = open(getenv("SYNCS"), O_RDWR);
  off_t last = lseek(plan, -1, SEEK_END);
  if (last >= 0 && (read(plan, &verdict, 1) != 1 || ftruncate(plan, last) != 0)) abort();
  close(plan);
  if (verdict != 'x') return syscall(SYS_fsync, file);
  errno = EIO;
  return -1;
}

int fdatasync(int file) { return fsync(file); }
