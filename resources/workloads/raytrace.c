// Ray tracer: threads take strips of an image from a work queue, in the style of SPLASH-2.
// Arguments: [-n STRIPS] [-m lock|transactions|checkpoints] [-t THREADS]
#include "sections.h"

enum { STRIP = 8, STRIPS_ACROSS = 4, SPHERES = 5, BOUNCES = 2 };

typedef struct { float x, y, z; } vector;

static const struct { vector centre; float radius; } spheres[SPHERES] = {
    {{0, -101, 4}, 100}, {{0, 0, 4}, 1}, {{-1.7f, -0.4f, 3.5f}, 0.6f},
    {{1.6f, -0.3f, 3.2f}, 0.7f}, {{0.6f, 1.5f, 5}, 0.8f},
};
static const vector light = {0.48f, 0.64f, -0.6f};

static struct OWN_LINE strip { float pixels[STRIP]; } *image;
static struct OWN_LINE { int value; } next_strip, rays_cast;

static float dot(vector a, vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static vector along(vector from, vector way, float t) {
  return (vector){from.x + t * way.x, from.y + t * way.y, from.z + t * way.z};
}
static vector unit(vector v) { return along((vector){0}, v, 1 / __builtin_sqrtf(dot(v, v))); }

// The nearest sphere that a ray hits, or -1.
static int hit(vector from, vector way, float *distance) {
  int nearest = -1;
  *distance = 1e9f;
  for (int i = 0; i < SPHERES; i++) {
    vector offset = along(spheres[i].centre, from, -1);
    float middle = dot(offset, way);
    float square = middle * middle - dot(offset, offset) + spheres[i].radius * spheres[i].radius;
    if (square <= 0) continue;
    float t = middle - __builtin_sqrtf(square);
    if (t > 0.01f && t < *distance) *distance = t, nearest = i;
  }
  return nearest;
}

// Not inlined, so that the check rounds just as the threads do.
__attribute__((noinline)) static float shade(int strip, int pixel, int *rays) {
  int rows = (run.size + STRIPS_ACROSS - 1) / STRIPS_ACROSS;
  float across = (strip % STRIPS_ACROSS * STRIP + pixel + 0.5f) / (STRIPS_ACROSS * STRIP);
  float down = (strip / STRIPS_ACROSS + 0.5f) / rows;
  vector from = {0}, way = unit((vector){across - 0.5f, 0.5f - down, 0.8f});
  float brightness = 0, weight = 1, distance;
  for (int bounce = 0; bounce <= BOUNCES; bounce++, weight *= 0.4f) {
    int sphere = hit(from, way, &distance);
    ++*rays;
    if (sphere < 0) return brightness + 0.2f * weight;
    from = along(from, way, distance);
    vector normal = unit(along(from, spheres[sphere].centre, -1));
    if (dot(normal, light) > 0 && (++*rays, hit(from, light, &distance) < 0))
      brightness += weight * dot(normal, light);
    way = along(way, normal, -2 * dot(way, normal));
  }
  return brightness;
}

static void work(int id) {
  while (id < run.threads) {
    section_begin();
    int strip = next_strip.value++;
    section_end();
    if (strip >= run.size) return;
    for (int pixel = 0; pixel < STRIP; pixel++) {
      int rays = 0;
      image[strip].pixels[pixel] = shade(strip, pixel, &rays);
      section_begin();
      rays_cast.value += rays;
      section_end();
    }
  }
}

int main(int argc, char **argv) {
  read_options(argc, argv, 96, 1 << 16);
  image = lines_for(run.size, sizeof *image);
  measure(work);
  int rays = 0, right = 1;
  for (int strip = 0; strip < run.size; strip++)
    for (int pixel = 0; pixel < STRIP; pixel++)
      right &= image[strip].pixels[pixel] == shade(strip, pixel, &rays);
  return verdict(right && rays == rays_cast.value);
}
