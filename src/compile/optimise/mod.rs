//! The passes that rewrite the graph, in the order in which they run.

mod arguments;
mod closures;
mod contify;
mod hoist;
mod operands;
mod prune;
mod returns;
mod reuse;
mod slots;
mod tidy;
mod unbox;

pub use closures::MAX_CAPTURES_IN_ALL;

use super::Refusal;
use super::graph::Graph;

/// Leaves a graph in which each procedure uses only its own variables.
pub fn optimise(graph: &mut Graph) -> Result<(), Refusal> {
    let mut flow = tidy::tidy(graph);
    // Merging a procedure into its caller can show which procedures its arguments are.
    for _ in 0..2 {
        if graph.purpose.is_plain || !contify::contify(graph, &flow) {
            break;
        }
        flow = tidy::tidy(graph);
    }
    closures::make_closures(graph, &flow)?;
    arguments::pack_extra_arguments(graph, &flow);
    if graph.purpose.is_plain {
        slots::assign_in_slots(graph, &flow);
        return Ok(());
    }
    unbox::unbox(graph, &flow)?;
    hoist::hoist(graph, &flow);
    reuse::reuse_results(graph, &flow);
    returns::copy_returns(graph, &flow);
    flow = tidy::tidy(graph);
    operands::fold_moves(graph, &flow);
    Ok(())
}
