mod files;
mod live;
mod model;
mod views;
mod writing;
