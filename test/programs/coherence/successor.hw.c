void successor(const unsigned *question, unsigned *answer) { *answer = *question + 1; }
