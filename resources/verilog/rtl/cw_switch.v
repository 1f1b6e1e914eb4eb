// A leaf or root switch: an address decoder for each input, a controller, and the crossbar.
// A request leaves in the cycle after its grant. `ack`, `val` and data cross within a cycle.
module cw_switch #(
    parameter PORTS       = 4,  // The uplink included.
    parameter LEAF        = 0,  // A leaf decodes the low four bits of an address, the root the high.
    parameter UPLINK      = 0,  // The last port leads to the root.
    parameter CLUSTER     = 0,
    parameter WIDTH       = 8,
    parameter HALF_DUPLEX = 0,
    parameter AVOIDANCE   = 1,
    parameter ROTATING    = 1
) (
    input  wire                   clock,
    input  wire                   reset,
    input  wire [      PORTS-1:0] in_req,
    input  wire [      PORTS-1:0] in_val,
    input  wire [PORTS*WIDTH-1:0] in_data,
    output wire [      PORTS-1:0] in_ack,
    output wire [      PORTS-1:0] out_req,
    output wire [      PORTS-1:0] out_val,
    output wire [PORTS*WIDTH-1:0] out_data,
    input  wire [      PORTS-1:0] out_ack
);
  wire [PORTS*PORTS-1:0] wants, routes;
  wire [PORTS-1:0] grants;

  genvar in, out;
  generate
    for (in = 0; in < PORTS; in = in + 1) begin : inputs
      wire [PORTS-1:0] route;
      wire [WIDTH-1:0] onward;
      wire [WIDTH+1:0] lines = {in_req[in], in_val[in], onward};

      cw_switch_input #(
          .PORTS(PORTS), .PORT(in), .WIDTH(WIDTH), .LEAF(LEAF), .UPLINK(UPLINK), .CLUSTER(CLUSTER)
      ) decoder (
          .clock(clock), .reset(reset),
          .req(in_req[in]), .val(in_val[in]), .data(in_data[in*WIDTH+:WIDTH]),
          .wants(wants[in*PORTS+:PORTS]), .grant(grants[in]), .route(route), .onward(onward)
      );

      assign routes[in*PORTS+:PORTS] = route;
      assign in_ack[in] = (route & out_ack) != 0;
    end

    if (HALF_DUPLEX && AVOIDANCE) begin : pairs
      cw_pair_arbiter #(.PORTS(PORTS), .ROTATING(ROTATING), .UPLINK(UPLINK)) controller (
          .clock(clock), .reset(reset), .wants(wants), .routes(routes), .grants(grants)
      );
    end else begin : singles
      cw_output_arbiters #(
          .PORTS(PORTS), .ROTATING(ROTATING), .ONE_WAY_UPLINK(HALF_DUPLEX && UPLINK)
      ) controller (
          .clock(clock), .reset(reset), .wants(wants), .routes(routes), .grants(grants)
      );
    end

    // Each output is an AND-OR selector with a leg for each input.
    for (out = 0; out < PORTS; out = out + 1) begin : outputs
      for (in = 0; in < PORTS; in = in + 1) begin : legs
        wire [WIDTH+1:0] own = inputs[in].route[out] ? inputs[in].lines : 0;
        wire [WIDTH+1:0] so_far;
        if (in == 0) assign so_far = own;
        else assign so_far = own | legs[in-1].so_far;
      end
      assign {out_req[out], out_val[out], out_data[out*WIDTH+:WIDTH]} = legs[PORTS-1].so_far;
    end
  endgenerate
endmodule
