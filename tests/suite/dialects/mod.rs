mod files;
mod live;
mod model;
mod random;
mod views;
mod writing;
