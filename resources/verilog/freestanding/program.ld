/* The two memories of a PE. The build defines __code_base, __data_base and __stack_size. */
ENTRY(_start)

PHDRS {
  code PT_LOAD FLAGS(5);
  data PT_LOAD FLAGS(6);
}

SECTIONS {
  . = __code_base;
  .text : { KEEP(*(.start)) *(.text .text.*) } :code

  /* The stack is lowest, so that an overflow faults. Loads cannot reach the instruction memory,
     so constants are here too. */
  . = __data_base;
  .data : {
    . += __stack_size;
    __stack_top = .;
    __constructors = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) .init_array))
    __destructors = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*) .fini_array))
    __destructors_end = .;
    *(.rodata .rodata.* .srodata .srodata.* .data .data.* .sdata .sdata.*)
  } :data
  .bss : { *(.sbss .sbss.* .bss .bss.* COMMON) } :data

  /DISCARD/ : { *(.eh_frame) }
}
