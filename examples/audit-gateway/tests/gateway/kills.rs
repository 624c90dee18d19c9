//! Kills the gateway under load, again and again. `KILL_SEED` picks other moments.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;
use std::{env, thread};

use crate::harness::{Gateway, Server, get, request_id, until};

const KILLS: usize = 200;
const CLIENTS: usize = 8;

static IS_DOWN: AtomicBool = AtomicBool::new(false);

#[test]
fn every_answered_request_has_its_event_at_the_repository() {
    let seed = env::var("KILL_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(seed);
    let (upstream, spool) = (Server::upstream(), tempfile::tempdir().unwrap());
    let (repository, events) = Server::repository(|| IS_DOWN.load(SeqCst));
    let start = || Gateway::start(&upstream.url, spool.path(), Some(&repository));

    let (mut answered, mut cut_off) = (Vec::new(), 0);
    for life in 0..KILLS {
        IS_DOWN.store(random.u8(0..4) == 0, SeqCst);
        // Counted in answers first, so that a slow machine is under load too.
        let (answers, delay) = (
            random.usize(0..30),
            Duration::from_micros(random.u64(0..3000)),
        );
        for (id, was_answered) in load_and_kill(start(), life, answers, delay) {
            match was_answered {
                true => answered.push(id),
                false => cut_off += 1,
            }
        }
    }

    // Events leave in order, so all have left when this one has.
    IS_DOWN.store(false, SeqCst);
    let gateway = start();
    gateway.get("/Observation/1", "last");
    until(|| {
        events
            .lock()
            .unwrap()
            .last()
            .is_some_and(|it| request_id(it) == "last")
    });

    let events = events.lock().unwrap();
    let mut event_ids = BTreeMap::<_, BTreeSet<_>>::new();
    for event in events.iter() {
        let id = event["meta"]["tag"][0]["code"].as_str().unwrap();
        event_ids.entry(request_id(event)).or_default().insert(id);
    }
    let lost = Vec::from_iter(
        answered
            .iter()
            .filter(|id| !event_ids.contains_key(id.as_str())),
    );
    println!(
        "{KILLS} kills: {} requests answered, {cut_off} cut off, {} events lost, {} sent again",
        answered.len(),
        lost.len(),
        events.len() - event_ids.len(),
    );
    assert!(lost.is_empty(), "lost: {lost:?}");
    assert!(
        event_ids.values().all(|ids| ids.len() == 1),
        "a copy has another id"
    );
    assert!(
        answered.len() > KILLS && cut_off > KILLS,
        "there was no load"
    );
}

/// The id of each request that was sent, and whether any byte of an answer came.
fn load_and_kill(
    gateway: Gateway,
    life: usize,
    answers: usize,
    delay: Duration,
) -> Vec<(String, bool)> {
    let (address, count) = (gateway.address.clone(), AtomicUsize::new(0));
    let is_dying = AtomicBool::new(false);
    let client = |client: usize| {
        let mut requests = Vec::new();
        // No connection is opened after the kill, when the port may be someone else's.
        while !is_dying.load(SeqCst) {
            let id = format!("{life}-{client}-{}", requests.len());
            let response = get(&address, "/Observation/1", &id).unwrap_or_default();
            count.fetch_add(usize::from(!response.is_empty()), SeqCst);
            requests.push((id, !response.is_empty()));
        }
        requests
    };
    thread::scope(|scope| {
        let clients =
            Vec::from_iter((0..CLIENTS).map(|number| scope.spawn(move || client(number))));
        let is_overdue = deadline();
        until(|| count.load(SeqCst) >= answers || is_overdue());
        thread::sleep(delay);
        is_dying.store(true, SeqCst);
        drop(gateway);
        clients
            .into_iter()
            .flat_map(|it| it.join().unwrap())
            .collect()
    })
}

/// A gateway that stops answering must still be killed, or its clients would never end.
fn deadline() -> impl Fn() -> bool {
    let start = std::time::Instant::now();
    move || start.elapsed() > Duration::from_secs(5)
}
