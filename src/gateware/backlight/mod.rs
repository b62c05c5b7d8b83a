//! What drives the backlight's pins.

mod backlight_pwm;
mod duty_guard;

pub use backlight_pwm::BacklightPwm;
pub use duty_guard::DutyGuard;
