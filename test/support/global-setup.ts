import { Toolchain } from '../../src-main/service/toolchain/toolchain';

// Compiles the C library once, before the test files race to.
export default async function setup() {
  await new Toolchain().prepare();
}
