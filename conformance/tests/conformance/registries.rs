//! Seeded registries, against a model that knows nothing of graphs but reachability.

use std::collections::BTreeSet;

use fastrand::Rng;
use plugspec_host::{Checker, MemoryFiles, Obstacle};
use serde_json::json;

use crate::format_of;

#[derive(Debug)]
struct Plugin {
    id: usize,
    major: u32,
    /// Each with the lowest major version that will do.
    needs: Vec<(usize, u32)>,
    after: Vec<usize>,
}

fn draw(rng: &mut Rng) -> Vec<Plugin> {
    let ids = rng.usize(1..14);
    let plugin = |rng: &mut Rng| {
        let id = rng.usize(..ids);
        // Most needs lead downwards, or nearly every registry would be one circle.
        let target = |rng: &mut Rng| {
            let bound = if rng.u8(..5) == 0 { ids + 1 } else { id.max(1) };
            rng.usize(..bound)
        };
        let needs = BTreeSet::from_iter((0..rng.usize(..3)).map(|_| target(rng)));
        Plugin {
            id,
            major: rng.u32(1..5),
            needs: needs.into_iter().map(|id| (id, rng.u32(..4))).collect(),
            after: (0..rng.usize(..2)).map(|_| target(rng)).collect(),
        }
    };
    (0..rng.usize(1..12)).map(|_| plugin(rng)).collect()
}

fn checker(plugins: &[Plugin]) -> Checker {
    thread_local!(static FORMAT: plugspec_codegen::FormatHandle = format_of(&json!({
        "x-format": {
            "id": "demo", "fileName": "demo.json", "idKey": "id", "versionKey": "version",
            "registry": { "keepsVersions": true },
        },
        "allOf": [
            { "x-depends": { "each": "needs/@key", "range": "." } },
            { "x-depends": { "each": "after/*", "optional": true } },
        ],
    })));
    let file = |(position, plugin): (usize, &Plugin)| {
        let needs =
            plugin.needs.iter().map(|(id, least)| (format!("p{id}"), json!(format!(">={least}"))));
        let manifest = json!({
            "id": format!("p{}", plugin.id),
            "version": format!("{}.0.0", plugin.major),
            "needs": serde_json::Map::from_iter(needs),
            "after": Vec::from_iter(plugin.after.iter().map(|id| format!("p{id}"))),
        });
        (format!("{}/demo.json", folder(position)), manifest.to_string())
    };
    let files = MemoryFiles::from_iter(plugins.iter().enumerate().map(file));
    Checker::only(FORMAT.with(Clone::clone)).files(files)
}

fn folder(position: usize) -> String {
    format!("all/{position:02}")
}

struct Model<'a>(&'a [Plugin]);

impl Model<'_> {
    /// The highest version, and of several the first.
    fn provider(&self, id: usize, least: u32) -> Option<usize> {
        let fits = |one: &usize| self.0[*one].id == id && self.0[*one].major >= least;
        (0..self.0.len()).rev().filter(fits).max_by_key(|one| self.0[*one].major)
    }

    fn required(&self, plugin: usize) -> Vec<Option<usize>> {
        self.0[plugin].needs.iter().map(|(id, least)| self.provider(*id, *least)).collect()
    }

    fn earlier(&self, plugin: usize) -> Vec<usize> {
        let optional = self.0[plugin].after.iter().map(|id| self.provider(*id, 0));
        self.required(plugin).into_iter().chain(optional).flatten().collect()
    }

    fn leads(&self, from: usize, to: usize) -> bool {
        let mut reached = BTreeSet::from([from]);
        for _ in self.0 {
            reached.extend(reached.clone().into_iter().flat_map(|one| self.earlier(one)));
        }
        reached.contains(&to)
    }

    fn errors(&self, position: usize) -> Vec<&'static str> {
        let (plugin, mut rules) = (&self.0[position], Vec::new());
        let circular = self.earlier(position).into_iter().filter(|one| self.leads(*one, position));
        rules.extend(circular.map(|_| "dependency-cycle"));
        for (id, least) in &plugin.needs {
            match (self.provider(*id, 0), self.provider(*id, *least)) {
                (None, _) => rules.push("missing-dependency"),
                (_, None) => rules.push("dependency-version"),
                _ => {}
            }
        }
        let twins = self.0.iter().filter(|one| (one.id, one.major) == (plugin.id, plugin.major));
        rules.extend((twins.count() > 1).then_some("repeated-id"));
        rules.sort_unstable();
        rules
    }

    fn loads(&self, plugin: usize) -> bool {
        self.errors(plugin).is_empty()
            && self.required(plugin).into_iter().flatten().all(|provider| self.loads(provider))
    }
}

#[test]
fn findings_and_the_order_of_loading_are_those_of_the_model() {
    let (mut rules_seen, mut blocked, mut ordered) = (BTreeSet::new(), 0, 0);
    for seed in 0..400 {
        let plugins = draw(&mut Rng::with_seed(seed));
        let (checker, model) = (checker(&plugins), Model(&plugins));
        let reports = checker.check_registry("all").unwrap();
        assert_eq!(reports.len(), plugins.len());
        for (position, file) in reports.iter().enumerate() {
            let errors = file
                .report
                .diagnostics()
                .iter()
                .filter(|one| one.severity == plugspec::Severity::Error);
            let mut rules = Vec::from_iter(errors.map(|one| one.rule.id()));
            rules.sort_unstable();
            assert_eq!(rules, model.errors(position), "seed {seed}, {position} of {plugins:#?}");
            rules_seen.extend(rules);
        }

        let order = checker.load_order((0..plugins.len()).map(folder));
        assert_eq!(order.ready.len() + order.refused.len(), plugins.len());
        let turn = |plugin| order.ready.iter().position(|one| one.path == folder(plugin));
        for plugin in 0..plugins.len() {
            assert_eq!(turn(plugin).is_some(), model.loads(plugin), "seed {seed}, {plugin}");
            for turns in
                model.earlier(plugin).into_iter().filter_map(|one| turn(one).zip(turn(plugin)))
            {
                assert!(turns.0 < turns.1, "seed {seed}, {plugin}");
                ordered += 1;
            }
        }
        let obstacles = order.refused.iter().flat_map(|refused| &refused.obstacles);
        blocked += obstacles.filter(|one| matches!(one, Obstacle::Blocked { .. })).count();
    }
    assert!(
        rules_seen.len() == 4 && blocked > 50 && ordered > 50,
        "{rules_seen:?} {blocked} {ordered}"
    );
}

#[test]
fn a_long_chain_and_a_long_circle_need_no_deep_stack() {
    const LENGTH: usize = 3000;
    let link = |id| Plugin { id, major: 1, needs: vec![((id + 1) % LENGTH, 1)], after: Vec::new() };
    let mut plugins = Vec::from_iter((0..LENGTH).map(link));
    let on_a_small_stack = |plugins: &[Plugin]| {
        let work = || checker(plugins).load_order((0..LENGTH).map(folder));
        let thread = std::thread::Builder::new().stack_size(256 << 10);
        std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
    };
    let circle = on_a_small_stack(&plugins);
    assert_eq!(circle.refused.len(), LENGTH);
    assert_eq!(circle.refused[0].obstacles[0].to_string(), "it needs `p1`, which leads back to it");
    plugins[LENGTH - 1].needs.clear();
    let chain = on_a_small_stack(&plugins);
    assert_eq!((chain.ready[0].id.as_str(), chain.ready.len()), ("p2999", LENGTH));
}
