// Fork and join: a core starts two SPRCPs, which together start a third (sprcp template).
// Arguments: [LENGTH].
#include "sprcp-call.h"

CW_DESIGN(multiplier, "vector-multiply-buffered.lsu");
CW_DESIGN(adder, "fork-join.lsu");

static cw_mailbox left, right, join;

int main(int argc, char **argv) {
  int n = argument(argc, argv, 1, 256, 1 << 20);
  float *x = words(n), *y = words(n), *xx = words(n), *yy = words(n), *sum = words(n);
  cw_sprcp_load(0, &multiplier, &left);
  cw_sprcp_load(1, &multiplier, &right);
  cw_sprcp_load(2, &adder, &join);

  cw_roi_begin();
  // Process 0 makes the data. Processes 1 and 2 square it, and reply to the tags of process 3.
  for (int i = 0; i < n; i++) x[i] = i % 19, y[i] = 7 - i % 13;
  const uint32_t arguments[] = {AT(reply.word), AT(xx), AT(yy), AT(sum), n};
  for (int index = 0; index < 5; index++) join.word[2 + index] = arguments[index];
  PREPARE(&left, &join.word[0], AT(x), AT(x), AT(xx), n);
  PREPARE(&right, &join.word[1], AT(y), AT(y), AT(yy), n);
  cw_mailbox_post(&left, 0);
  cw_mailbox_post(&right, 0);
  cw_mailbox_join(&reply, 1);
  cw_roi_end();

  int correct = 1;
  for (int i = 0; i < n; i++) correct &= sum[i] == x[i] * x[i] + y[i] * y[i];
  return verdict(correct);
}
