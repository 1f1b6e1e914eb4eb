// An arbiter for each output: for full duplex, and for half duplex without deadlock avoidance.
// `wants` and `routes` have PORTS bits for each input, one for each output.
module cw_output_arbiters #(
    parameter PORTS          = 4,
    parameter ROTATING       = 1,
    parameter ONE_WAY_UPLINK = 0   // The last port is an uplink that carries one transfer at a time.
) (
    input  wire                   clock,
    input  wire                   reset,
    input  wire [PORTS*PORTS-1:0] wants,
    input  wire [PORTS*PORTS-1:0] routes,
    output wire [      PORTS-1:0] grants
);
  localparam LAST = PORTS - 1;

  wire climbing, descending;

  genvar in, out;
  generate
    for (out = 0; out < PORTS; out = out + 1) begin : outputs
      wire [PORTS-1:0] asking, holding, winner, winners_so_far;

      for (in = 0; in < PORTS; in = in + 1) begin : inputs
        if (ONE_WAY_UPLINK && in == LAST) assign asking[in] = wants[in*PORTS+out] && !climbing;
        else assign asking[in] = wants[in*PORTS+out];
        assign holding[in] = routes[in*PORTS+out];
      end

      wire is_free;
      if (ONE_WAY_UPLINK && out == LAST) assign is_free = holding == 0 && !descending;
      else assign is_free = holding == 0;

      cw_priority #(.PORTS(PORTS), .ROTATING(ROTATING)) arbiter (
          .clock(clock), .reset(reset), .requests(is_free ? asking : {PORTS{1'b0}}),
          .first(winner), .served(1'b1), .favoured()
      );

      if (out == 0) assign winners_so_far = winner;
      else assign winners_so_far = winner | outputs[out-1].winners_so_far;
    end

    // Of two requests for the uplink in one cycle, that from the root wins.
    if (PORTS > 1)
      assign descending = routes[LAST*PORTS+:PORTS] != 0 || outputs[LAST-1].winners_so_far[LAST];
    else assign descending = 0;
  endgenerate

  assign climbing = outputs[LAST].holding != 0;
  assign grants   = outputs[LAST].winners_so_far;
endmodule
