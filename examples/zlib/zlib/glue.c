// Gives zlib's functions the signatures that Zlib.rl declares. crc32_z has its signature already.

#include <stdint.h>
#include <stdlib.h>
#include <zlib.h>

typedef struct {
  const unsigned char *data;
  size_t length;
} Slice;

// No data with a length is a failure.
static const Slice FAILED = {NULL, 1};

// The caller copies a result at once, so each thread can use one buffer for all its results.
static unsigned char *room(size_t size) {
  static _Thread_local unsigned char *buffer;
  free(buffer);
  return buffer = malloc(size);
}

Slice zlib_compress(const unsigned char *data, size_t length) {
  uLongf size = compressBound(length);
  unsigned char *packed = room(size);
  return packed && compress(packed, &size, data, length) == Z_OK ? (Slice){packed, size} : FAILED;
}

Slice zlib_uncompress(int64_t limit, const unsigned char *data, size_t length) {
  uLongf size = limit;
  unsigned char *plain = limit > 0 ? room(size) : NULL;
  return plain && uncompress(plain, &size, data, length) == Z_OK ? (Slice){plain, size} : FAILED;
}
