//! Where a 45F's multipliers lie, in the unpacked bitstream.

use std::collections::BTreeMap;

use quadlink::spec::Board;

use super::slew::built_and_unpacked;

const TOP: &str = "
module top (input osc, output reg out);
    reg [7:0] x [0:COUNT];
    integer i;
    always @(posedge osc) begin
        x[0] <= x[0] + 1;
        for (i = 0; i < COUNT; i = i + 1) x[i + 1] <= x[i] * x[0] / 16;
        out <= ^x[COUNT];
    end
endmodule
";

const LPF: &str = r#"
LOCATE COMP "osc" SITE "P3";
FREQUENCY PORT "osc" 25 MHz;
LOCATE COMP "out" SITE "L2";
"#;

/// The columns of the tiles that hold a multiplier, in each row.
fn used_by(count: u32) -> BTreeMap<u32, Vec<u32>> {
    let top = TOP.replace("COUNT", &count.to_string());
    let board = Board::load("colorlight-i9").unwrap();
    let (report, lines) = built_and_unpacked([("top.v", top), ("top.lpf", LPF.into())], &board);
    assert_eq!(report.multipliers.used, count);
    let mut rows = BTreeMap::<u32, Vec<u32>>::new();
    for line in lines.iter().filter(|it| it.ends_with(".MODE MULT18X18D")) {
        let place: Vec<&str> = line.split(['R', 'C', ':']).collect();
        let columns = rows.entry(place[1].parse().unwrap()).or_default();
        columns.push(place[2].parse().unwrap());
    }
    rows
}

#[test]
fn too_many_for_a_row_lie_in_the_middle_of_two_and_all_72_can_be_used() {
    let rows = used_by(40);
    assert_eq!(Vec::from_iter(rows.keys()), [&22, &46]);
    assert_eq!(rows[&22], rows[&46]);
    assert!(rows[&22].iter().all(|x| (22..69).contains(x)), "{rows:?}");
    assert!(used_by(72)[&46].len() > rows[&46].len());
}
