// The workloads' mailbox: the tag, where to reply, and then the arguments.
#include "accelerated.h"

static cw_mailbox request, reply;

static inline void prepare(cw_mailbox *mailbox, volatile uint32_t *done, int count,
                           const uint32_t *arguments) {
  mailbox->word[1] = (uintptr_t)done;
  for (int index = 0; index < count; index++) mailbox->word[2 + index] = arguments[index];
}

#define PREPARE(mailbox, done, ...) \
  prepare(mailbox, done, sizeof(uint32_t[]){__VA_ARGS__} / 4, (uint32_t[]){__VA_ARGS__})

// Runs the loaded design on these arguments, and waits for it.
#define CALL(...) \
  (PREPARE(&request, reply.word, __VA_ARGS__), cw_mailbox_post(&request, 0), \
   cw_mailbox_join(&reply, 1))

#define AT(pointer) ((uintptr_t)(pointer))

// A result that the LSU has stored after the reply's tag.
static inline float float_result(void) { return cw_word_to_float(reply.word[1]); }
