//! What other targets do with a clock, or at link time.

use std::rc::Rc;
use std::sync::{Mutex, RwLock};

use graphjson::{ErrorKind, GraphJson};

use crate::options;

#[unsafe(no_mangle)]
extern "C" fn held_locks() {
    let (mutex, lock) = (Mutex::new(1), RwLock::new(2));
    let held = (mutex.lock().unwrap(), lock.write().unwrap());
    assert_eq!(graphjson::to_string(&mutex).unwrap_err().kind(), ErrorKind::Borrowed);
    assert_eq!(graphjson::to_string(&lock).unwrap_err().kind(), ErrorKind::Borrowed);
    drop(held);
    assert_eq!(graphjson::to_string(&(mutex, lock)).unwrap(), "[1,2]");
}

#[graphjson::polymorphic]
trait Shape {
    fn area(&self) -> u32;
}

#[derive(GraphJson)]
struct Square {
    side: u32,
}

#[graphjson::polymorphic]
impl Shape for Square {
    fn area(&self) -> u32 {
        self.side * self.side
    }
}

#[unsafe(no_mangle)]
extern "C" fn trait_objects(breadth_first: bool) {
    let options = options(breadth_first).register::<dyn Shape, Square>();
    let shape: Rc<dyn Shape> = Rc::new(Square { side: 3 });
    let text = options.to_string(&[shape.clone(), shape]).unwrap();
    let [first, second]: [Rc<dyn Shape>; 2] = options.from_str(&text).unwrap();
    assert!(Rc::ptr_eq(&first, &second));
    assert_eq!(first.area(), 9);
}
