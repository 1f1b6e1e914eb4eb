// Strided filter: smooths each column of an image with the weights 1, 2, 1 (sprcp template).
// Arguments: [core|sprcp [WIDTH [HEIGHT]]].
#include "sprcp-call.h"

CW_DESIGN(filter, "filter.lsu");

// The output has two rows fewer than the image.
static void smooth(const int *image, int *out, int width, int rows) {
  for (int x = 0; x < width; x++)
    for (int y = 0; y < rows; y++) {
      const int *above = image + y * width + x;
      out[y * width + x] = (above[0] + 2 * above[width] + above[2 * width]) >> 2;
    }
}

int main(int argc, char **argv) {
  int accelerated = version(argc, argv, (const char *const[]){"core", "sprcp", 0}, 1);
  // A column has to fit the OR ring.
  int width = argument(argc, argv, 2, 48, 4096), height = argument(argc, argv, 3, 32, 256);
  int rows = height > 2 ? height - 2 : 0, size = width * height;
  int *image = words(size), *out = words(size), *expected = words(size);
  for (int i = 0; i < size; i++) image[i] = i * i % 251;
  if (accelerated) cw_sprcp_load(0, &filter, &request);
  empty_cache();

  cw_roi_begin();
  if (accelerated)
    CALL(AT(image), AT(out), width, rows);
  else
    smooth(image, out, width, rows);
  cw_roi_end();

  smooth(image, expected, width, rows);
  return verdict(memcmp(out, expected, 4 * size) == 0);
}
