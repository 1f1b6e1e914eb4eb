// Picks the first of some requests, going round from the port with priority.
module cw_priority #(
    parameter PORTS    = 4,
    parameter ROTATING = 1
) (
    input  wire             clock,
    input  wire             reset,
    input  wire [PORTS-1:0] requests,
    output wire [PORTS-1:0] first,     // One-hot.
    input  wire             served,    // If not, the first keeps the priority.
    output wire [PORTS-1:0] favoured   // The ports from the one with priority up.
);
  reg [PORTS-1:0] pointer;

  wire [PORTS-1:0] candidates = (requests & favoured) != 0 ? requests & favoured : requests;
  wire [PORTS-1:0] from_first_up = spread_up(candidates);

  function [PORTS-1:0] spread_up(input [PORTS-1:0] bits);
    integer distance;
    begin
      spread_up = bits;
      for (distance = 1; distance < PORTS; distance = 2 * distance)
        spread_up = spread_up | spread_up << distance;
    end
  endfunction

  assign first    = from_first_up & ~(from_first_up << 1);
  assign favoured = ROTATING ? pointer : 0;

  always @(posedge clock)
    if (reset) pointer <= 0;
    else if (requests != 0) pointer <= served ? from_first_up << 1 : from_first_up;
endmodule
