// B-tree: threads look keys up in one tree, and one operation in five inserts.
// Arguments: [-n OPERATIONS] [-m lock|transactions|checkpoints] [-t THREADS]
#include "sections.h"

enum { HALF = 3, MOST_KEYS = 2 * HALF + 1, INITIAL = 512, INSERT_EVERY = 5, DEEPEST = 12 };

struct OWN_LINE node {
  int count;
  unsigned keys[MOST_KEYS];
  struct node *children[MOST_KEYS + 1];
};

static struct OWN_LINE { struct node *node; } root;
// Each thread takes nodes from a pool of its own, so that allocation causes no conflict.
static struct OWN_LINE pool { struct node *next; int missed; } pools[MOST_THREADS];

// Multiplying by an odd number keeps the keys distinct.
static unsigned key_of(int index) { return (index + 1) * 0x9e3779b1u; }

static int position(const struct node *node, unsigned key) {
  int at = 0;
  while (at < node->count && node->keys[at] < key) at++;
  return at;
}

static int contains(unsigned key) {
  for (const struct node *node = root.node; node;) {
    int at = position(node, key);
    if (at < node->count && node->keys[at] == key) return 1;
    node = node->children[at];
  }
  return 0;
}

static void put(struct node *node, int at, unsigned key, struct node *right) {
  for (int i = node->count++; i > at; i--) {
    node->keys[i] = node->keys[i - 1];
    node->children[i + 1] = node->children[i];
  }
  node->keys[at] = key;
  node->children[at + 1] = right;
}

static void split_child(struct node *parent, int at, struct pool *pool) {
  struct node *left = parent->children[at], *right = pool->next++;
  left->count = right->count = HALF;
  for (int i = 0; i < HALF; i++) right->keys[i] = left->keys[HALF + 1 + i];
  for (int i = 0; i <= HALF; i++) right->children[i] = left->children[HALF + 1 + i];
  put(parent, at, left->keys[HALF], right);
}

// Full nodes are split on the way down, so that there is always room.
static void insert(unsigned key, struct pool *pool) {
  if (root.node->count == MOST_KEYS) {
    *pool->next = (struct node){.children = {root.node}};
    root.node = pool->next++;
  }
  struct node *node = root.node;
  while (node->children[0]) {
    int at = position(node, key);
    if (node->children[at]->count == MOST_KEYS) {
      split_child(node, at, pool);
      at += key > node->keys[at];
    }
    node = node->children[at];
  }
  put(node, position(node, key), key, 0);
}

static void work(int id) {
  for (int item = first_item(id), end = first_item(id + 1); item < end; item++) {
    section_begin();
    if (item % INSERT_EVERY == 0) insert(key_of(INITIAL + item / INSERT_EVERY), &pools[id]);
    else if (!contains(key_of(scramble(item, 0) % INITIAL))) pools[id].missed++;
    section_end();
  }
}

static int keys_under(const struct node *node) {
  if (!node) return 0;
  int total = node->count;
  for (int i = 0; i <= node->count; i++) total += keys_under(node->children[i]);
  return total;
}

int main(int argc, char **argv) {
  read_options(argc, argv, 960, 1 << 20);
  struct pool first = {lines_for(INITIAL, sizeof(struct node)), 0};
  *(root.node = first.next++) = (struct node){0};
  for (int i = 0; i < INITIAL; i++) insert(key_of(i), &first);
  int each = (run.size / run.threads / INSERT_EVERY + 2) * DEEPEST;
  struct node *nodes = lines_for(run.threads * each, sizeof *nodes);
  for (int id = 0; id < run.threads; id++) pools[id].next = nodes + id * each;
  measure(work);
  int keys = INITIAL + (run.size + INSERT_EVERY - 1) / INSERT_EVERY;
  int right = keys_under(root.node) == keys;
  for (int i = 0; i < keys; i++) right &= contains(key_of(i));
  for (int id = 0; id < run.threads; id++) right &= pools[id].missed == 0;
  return verdict(right);
}
